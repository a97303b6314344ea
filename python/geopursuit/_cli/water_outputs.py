"""The files that `geopursuit water` writes."""

import math
from collections.abc import Sequence
from datetime import date
from itertools import chain
from pathlib import Path
from typing import Any

from .._body import EARTH
from .._files.atomic import check_writable
from .._files.points.reading import Positions
from .._files.tables.output import value_column, write_beside, write_rows
from .._files.unpacking import bare_name
from .._water.result import WaterResult
from .inputs import is_installed, require_distinct, require_extra, require_separate

_MONTHLY_COLUMNS = (
    "water_height",
    "water_height_standard_deviation",
    "gigatonnes",
    "gigatonnes_standard_deviation",
    "water_height_leakage",
    "gigatonnes_leakage",
)
_TREND_COLUMNS = (
    "area",
    "water_height_trend",
    "water_height_trend_standard_deviation",
    "gigatonnes_trend",
    "gigatonnes_trend_standard_deviation",
    "water_height_trend_leakage",
    "gigatonnes_trend_leakage",
    "water_height_trend_variability",
    "gigatonnes_trend_variability",
)
_MAPS = ("trend", "annual_amplitude")


def trends_of(basin: dict[str, Any]) -> dict[str, Any]:
    """Its area and trends, with None for NaN, which JSON and the tables lack."""
    return {key: None if math.isnan(basin[key]) else basin[key] for key in _TREND_COLUMNS}


def _write_displacements(
    path: Path, stations: Positions, result: WaterResult, dates: Sequence[date]
) -> None:
    """Each station's own row, once for each month."""
    east, north, _ = EARTH.ellipsoid.geodetic(*stations.first)
    months = result.displacement(east, north)
    if (rows := stations.rows) is not None and rows.table.cells:
        header, cells = rows.table.cells()
        values = [rows.spread(month) for month in months]
    else:
        header = ["longitude", "geodetic_latitude"]
        cells = (list(map(str, place)) for place in zip(east, north, strict=True))
        values = months.tolist()
    columns: dict[str, Any] = {
        "date": [*dates] * len(values[0]),
        value_column("vertical_displacement"): [*chain(*zip(*values, strict=True))],
    }
    write_beside(path, (header, (row for row in cells for _ in dates)), columns, EARTH)


class WaterOutputs:
    def __init__(
        self,
        cube: Path,
        basins: Sequence[Path],
        has_many: bool,
        coefficients: Path | None,
        learnt: Path | None,
        plots: bool | None,
    ) -> None:
        if cube.suffix.lower() != ".nc":
            raise ValueError(f"{cube} must end in .nc")
        if plots:
            require_extra("matplotlib", "plot")
        self._cube, self._coefficients, self._learnt = cube, coefficients, learnt
        self._basins = [bare_name(basin) for basin in basins]
        # The names of a file's features are users' text, so they go into a table and no path.
        self._all_basins = self._beside("basins.csv") if has_many else None
        self._draws = is_installed("matplotlib") if plots is None else plots
        self._stations: Positions | None = None

    def add_stations(self, stations: Positions) -> None:
        self._stations = stations

    def _beside(self, ending: str) -> Path:
        return self._cube.with_name(f"{self._cube.stem}-{ending}")

    def _map(self, name: str) -> Path:
        return self._beside(f"{name.replace('_', '-')}.png")

    def _basin(self, name: str, kind: str) -> Path:
        return self._beside(f"basin-{name}.{kind}")

    def _files(self) -> dict[str, Path | None]:
        files = {"--output": self._cube, "--save-learnt": self._learnt}
        files["the table of all basins"] = self._all_basins
        files["the table of sea level"] = self._beside("sea-level.csv")
        if self._stations:
            files["the table of displacements"] = self._beside("displacement.csv")
        if self._basins or self._all_basins:
            files["the table of trends"] = self._beside("trends.csv")
        files |= {f"the table of {name}": self._basin(name, "csv") for name in self._basins}
        if self._draws:
            files |= {f"the plot of {name}": self._basin(name, "png") for name in self._basins}
            files |= {f"the {name} map": self._map(name) for name in _MAPS}
        return files

    def without_own(self, months: list[Path], named: Sequence[Path]) -> list[Path]:
        """An earlier run may have written into the months' folder."""
        own = {path.resolve() for path in self._files().values() if path}
        endings = (".nc", ".csv", ".png", ".json")
        return [
            path
            for path in months
            if path in named or path.suffix.lower() not in endings or path.resolve() not in own
        ]

    def check(self, inputs: Sequence[Path | None]) -> None:
        files = self._files()
        require_separate(files | {"--coefficients": self._coefficients})
        for path in filter(None, files.values()):
            require_distinct(path, *inputs)
            check_writable(path)
        if folder := self._coefficients:
            if folder.exists() and not folder.is_dir():
                raise ValueError(f"--coefficients names {folder}, which is no folder")
            check_writable(folder / "water.gfc" if folder.exists() else folder)

    def write(self, result: WaterResult, spacing: float) -> list[Path]:
        """What took longest to make comes first, and pictures last."""
        written = []
        if self._learnt:
            result.save_learnt(self._learnt)
            written.append(self._learnt)
        result.save(self._cube, spacing)
        written += [self._cube, *self._write_tables(result)]
        if self._coefficients:
            self._coefficients.mkdir(exist_ok=True)
            for month in result.months:
                month.save(self._coefficients / f"{month.name}.gfc")
            written.append(self._coefficients)
        # One month has neither a trend nor a curve, and Matplotlib is slow to load.
        if self._draws and len(result.months) > 1:
            written += self._draw(result)
        return written

    def _write_tables(self, result: WaterResult) -> list[Path]:
        dates = [
            [moment.date() for moment in (month.epoch or period[0], *period)]
            for month, period in zip(result.months, result.periods, strict=True)
        ]
        written, trends = [], []
        everything: list[list[object]] = []
        header = ["date", "start", "end", *_MONTHLY_COLUMNS]

        def rows_of(basin: dict[str, Any]) -> list[list[object]]:
            columns = (basin[key].tolist() for key in _MONTHLY_COLUMNS)
            return [[*days, *numbers] for days, *numbers in zip(dates, *columns, strict=True)]

        if result.ocean:
            written.append(self._beside("sea-level.csv"))
            write_rows(written[-1], header, rows_of(result.ocean))
        if self._stations:
            written.append(self._beside("displacement.csv"))
            _write_displacements(written[-1], self._stations, result, [days[0] for days in dates])
        for name, basin in result.basins.items():
            rows = rows_of(basin)
            everything += ([name, *row] for row in rows)
            if name in self._basins:
                written.append(self._basin(name, "csv"))
                write_rows(written[-1], header, rows)
            trends.append([name, *trends_of(basin).values()])
        if self._all_basins:
            written.append(self._all_basins)
            write_rows(self._all_basins, ["basin", *header], everything)
        if trends:
            written.append(self._beside("trends.csv"))
            write_rows(written[-1], ["basin", *_TREND_COLUMNS], trends)
        return written

    def _draw(self, result: WaterResult) -> list[Path]:
        from .water_figures import draw_basin, draw_map

        written = [
            self._map(name) for name in _MAPS if draw_map(result, self._cube, name, self._map(name))
        ]
        for name in self._basins:
            written.append(self._basin(name, "png"))
            draw_basin(result, name, written[-1])
        return written
