"""What a fit found out about each file: its noise, offset and lines, and the rows set aside."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._files.points.rows import Origins
from .._files.tables.output import write_rows
from .._geodesy.quantities import QUANTITIES
from .._observations import Observations
from .._result import FitResult, Levelling, Outlier

_WORST = 5
_COLUMNS = ("file", "line", "entry", "longitude", "latitude", "value", "error", "unit")
_LINE_COLUMNS = ("file", "line", "offset", "offset_sigma", "drift", "drift_sigma", "unit")


class Findings:
    def __init__(self, result: FitResult, sets: Sequence[tuple[Observations, Origins]]) -> None:
        self._result = result
        self._sets = sets
        # Sets may differ in their unit, so an error counts by its set's noise, if that is known.
        noise = result.noise or [1.0] * len(sets)
        self._outliers = sorted(
            result.outliers, key=lambda each: -abs(each.error) / noise[each.set]
        )

    def _row(self, outlier: Outlier) -> dict[str, Any]:
        data, origins = self._sets[outlier.set]
        return {
            "file": origins.name,
            origins.counted_by: int(origins.numbers[outlier.row]),
            "longitude": float(origins.longitude[outlier.row]),
            "latitude": float(origins.latitude[outlier.row]),
            "value": float(data.values[outlier.row]),
            "error": outlier.error,
            "unit": QUANTITIES[data.quantity].cf_unit,
        }

    def write_outliers(self, path: Path) -> None:
        rows = map(self._row, self._outliers)
        write_rows(path, _COLUMNS, ([row.get(name) for name in _COLUMNS] for row in rows))

    def _source(self, index: int) -> dict[str, Any]:
        data, origins = self._sets[index]
        return {"file": origins.name, "unit": QUANTITIES[data.quantity].cf_unit}

    def write_lines(self, path: Path) -> None:
        rows = (
            [source["file"], line.label, *line.offset, *line.drift, source["unit"]]
            for each in self._result.levelling
            for source in [self._source(each.set)]
            for line in each.lines
        )
        write_rows(path, _LINE_COLUMNS, rows)

    def _lines_of(self, levelling: Levelling) -> dict[str, Any]:
        offsets = [line.offset.value for line in levelling.lines]
        figures = levelling._asdict() | {"lines": len(offsets), "offsets": float(np.std(offsets))}
        return self._source(figures.pop("set")) | figures

    def _levels(self, as_json: bool) -> dict[str, Any]:
        offsets = [
            self._source(index) | offset._asdict()
            for index, offset in enumerate(self._result.offsets)
            if offset.standard_deviation
        ]
        lines = list(map(self._lines_of, self._result.levelling))
        if as_json:
            return {"offsets": offsets, "lines": lines}
        template = "{value:+.4g} ± {standard_deviation:.2g} {unit} in {file}"
        return {
            "offsets": "\n".join(map(template.format_map, offsets)) or None,
            "lines": "\n".join(map(_lines_sentence, lines)) or None,
        }

    def summary(self, as_json: bool) -> dict[str, Any]:
        noise = [
            {
                "file": origins.name,
                "quantity": data.quantity,
                "standard_deviation": deviation,
                "unit": QUANTITIES[data.quantity].cf_unit,
            }
            for deviation, (data, origins) in zip(self._result.noise, self._sets, strict=False)
        ]
        worst = list(map(self._row, self._outliers[:_WORST]))
        count = len(self._outliers)
        has_looked = self._result.method == "collocation"
        if as_json:
            outliers = {"count": count, "worst": worst} if has_looked else None
            return {"noise": noise, "outliers": outliers} | self._levels(as_json)
        lines = [
            f"{each['standard_deviation']:.3g} {each['unit']} in {each['file']}" for each in noise
        ]
        head = f"{count}, the worst being" if count > _WORST else str(count)
        return {
            "noise": "\n".join(lines) or None,
            "outliers": "\n".join([head, *map(_sentence, worst)]) if has_looked else None,
        } | self._levels(as_json)


def _lines_sentence(lines: dict[str, Any]) -> str:
    parts = [
        "{lines} in {file}, with offsets of {offsets:.3g} {unit} and {correlated_noise:.3g} of "
        "noise along them"
    ]
    if lines["crossings"]:
        parts += [
            "{crossings} crossings differ by {misfit_before:.3g}, and then {misfit_after:.3g}"
        ]
    if lines["stride"] > 1:
        parts += ["one row in {stride} is fitted, since the others only interpolate"]
    return "\n".join(parts).format_map(lines)


def _sentence(row: dict[str, Any]) -> str:
    counted_by = "line" if "line" in row else "entry"
    return (
        f"{row['error']:+.4g} {row['unit']} in {row['file']}, {counted_by} {row[counted_by]}, "
        f"at longitude {row['longitude']:.8g}, latitude {row['latitude']:.8g}"
    )
