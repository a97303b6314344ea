"""Scores a cube of monthly water heights against references that took no part in making it.

    python bench/water_scores.py water.nc

The cube is global, at half a degree or finer, with degree 1 and C20 replaced and ICE-6G_D removed.
The references lie in the folder GEOPURSUIT_DATA, all but the first under grace/references:

geography/ne_110m_land.json
    Natural Earth's land at 1:110 million, as GeoJSON: https://www.naturalearthdata.com, or
    https://github.com/martynafford/natural-earth-geojson.
caspian_dahiti.csv
    The Caspian's level from altimetry, by DGFI-TUM (Schwatke et al. 2015,
    doi:10.5194/hess-19-4345-2015): https://dahiti.dgfi.tum.de/en/39/water-level-altimetry/.
    Its columns are "date" and "water level", in metres.
greenland_mass_200204_202112.txt
    Greenland's mass from NASA JPL's mascons RL06Mv2 (Wiese et al. 2019, doi:10.5067/TEMSC-3MJ62),
    as PO.DAAC publishes it. The file of a later release has the same layout.
TWS_GRACE_JPL_mascons_monthly.csv, TWS_GRACE_CSR_mascons_monthly.csv
    River basins' means in millimetres, of those mascons and of UT CSR's
    (http://www2.csr.utexas.edu/grace/RL06_mascons.html). F. Lehmann computed them:
    results/hydrology in https://github.com/lehmannfa/water_storage_changes.
basin_cells.csv
    "basin", "lon" and "lat" of each half-degree cell in 189 of those basins, whose outlines are
    the Global Runoff Data Centre's: see datasets/basins in the same repository.

From 2002 to 2021, JPL's mascons lose 275 Gt a year in Greenland and 152 in Antarctica. Their ocean
gains 2.0 mm a year, up to 2024.
"""

import json
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pandas
import shapely
import xarray
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import KDTree

from geopursuit._support.arrays import Array
from problems import data_file

Mask = NDArray[np.bool_]

TREND_YEARS = (2002.0, 2022.0)
# Until GRACE lost an accelerometer.
SCORED_YEARS = (2003.0, 2016.6)

STEP = 0.5
LATITUDES, LONGITUDES = np.arange(STEP / 2 - 90, 90, STEP), np.arange(STEP / 2 - 180, 180, STEP)
# Maps are flat arrays of these cells. Areas are a sphere's, whatever the cube's latitudes are.
EAST, NORTH = (each.ravel() for each in np.meshgrid(LONGITUDES, LATITUDES))
AREAS = (6378136.3 * np.radians(STEP)) ** 2 * np.cos(np.radians(NORTH))
GIGATONNES_PER_METRE = AREAS / 1e9


def decimal_years(dates: ArrayLike) -> Array:
    days = (np.asarray(dates, "datetime64[s]") - np.datetime64("2000")) / np.timedelta64(1, "D")
    return 2000 + days / 365.25


def reference(name: str) -> Path:
    return data_file(f"grace/references/{name}")


def cells_in(rings: list[shapely.LinearRing]) -> Mask:
    inside = np.zeros(EAST.size, bool)
    for ring in rings:
        inside |= shapely.contains_xy(shapely.Polygon(ring), EAST, NORTH)
    return inside


def widened(cells: Mask, kilometres: float) -> Mask:
    east, north = np.radians([EAST, NORTH])
    places = 6371 * np.c_[np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return np.isfinite(KDTree(places[cells]).query(places, distance_upper_bound=kilometres)[0])


@cache
def regions() -> dict[str, Mask]:
    features = shapely.from_geojson(data_file("geography/ne_110m_land.json").read_text())
    lands = shapely.get_parts(features)
    land = cells_in([each.exterior for each in lands])
    greenland = cells_in([each.exterior for each in lands if shapely.contains_xy(each, -40, 72)])
    antarctica = cells_in([each.exterior for each in lands if each.bounds[3] < -60])
    # The coast is so rough that land reaches 30 km beyond it.
    return {
        "greenland": widened(greenland, 30),
        "antarctica": widened(antarctica, 30),
        "ocean": ~widened(land, 30),
        "around greenland": widened(greenland, 100),
        "open ocean": ~widened(land, 500) & (abs(NORTH) < 60),
        "caspian": cells_in([hole for each in lands for hole in each.interiors]),
    }


def mean_over(cells: Mask | NDArray[np.int_], maps: Array) -> Array:
    return np.average(maps[..., cells], axis=-1, weights=AREAS[cells])


def trend_and_rest(years: Array, series: Array) -> tuple[Array, Array]:
    """Beside a mean, an annual wave and a semiannual one."""
    phases = 2 * np.pi * np.outer(years, [1, 2])
    terms = np.c_[years - years.mean(), np.ones(years.size), np.cos(phases), np.sin(phases)]
    fitted = np.linalg.pinv(terms) @ series
    return fitted[0], series - terms @ fitted


def trend(years: Array, series: Array) -> float:
    return float(trend_and_rest(years, series)[0])


def ocean_noise(years: Array, maps: Array) -> float:
    """In millimetres: what trend and seasons leave, far from land."""
    cells = regions()["open ocean"]
    variances = trend_and_rest(years, maps[:, cells])[1].var(axis=0)
    return 1e3 * float(np.average(variances, weights=AREAS[cells])) ** 0.5


def caspian_share(years: Array, maps: Array) -> float:
    """Of altimetry's trend, in the months that have a level within three weeks."""
    table = pandas.read_csv(reference("caspian_dahiti.csv"))
    is_near = abs(years[:, None] - decimal_years(table["date"])) < 0.06
    seen = is_near.any(axis=1)
    levels = is_near[seen] @ table["water level"].to_numpy() / is_near[seen].sum(axis=1)
    ours = mean_over(regions()["caspian"], maps)[seen]
    return trend(years[seen], ours) / trend(years[seen], levels)


def gigatonnes(region: str, maps: Array) -> Array:
    cells = regions()[region]
    return maps[:, cells] @ GIGATONNES_PER_METRE[cells]


def greenland_share(years: Array, maps: Array) -> float:
    """Of JPL's trend, with what has leaked up to 100 km."""
    path = reference("greenland_mass_200204_202112.txt")
    known, masses = np.loadtxt(path, comments="HDR", usecols=(0, 1), unpack=True)
    seen = years <= known[-1]
    ours, theirs = gigatonnes("around greenland", maps), np.interp(years, known, masses)
    return trend(years[seen], ours[seen]) / trend(years[seen], theirs[seen])


def mascon_means(centre: str, years: Array) -> pandas.DataFrame:
    """A column for each basin."""
    table = pandas.read_csv(reference(f"TWS_GRACE_{centre}_mascons_monthly.csv"), index_col=0).T
    known = decimal_years([label.split()[-1] for label in table.index])
    means = {name: np.interp(years, known, table[name], right=np.nan) for name in table}
    return pandas.DataFrame(means)


def basins_apart(years: Array, maps: Array) -> float:
    """In millimetres: the median basin's scatter about the mean of both mascon solutions."""
    theirs = (mascon_means("JPL", years) + mascon_means("CSR", years)) / 2
    table = pandas.read_csv(reference("basin_cells.csv"))
    rows, columns = (table["lat"] + 90) // STEP, (table["lon"] + 180) % 360 // STEP
    cells = (rows * LONGITUDES.size + columns).astype(int).groupby(table["basin"])
    ours = pandas.DataFrame({name: 1e3 * mean_over(each.to_numpy(), maps) for name, each in cells})
    return float((ours - theirs).std(ddof=0).median())


def maps_within(heights: xarray.DataArray, span: tuple[float, float]) -> tuple[Array, Array]:
    """The years, and a row of cells for each."""
    years = decimal_years(heights["time"])
    chosen = (span[0] < years) & (years < span[1])
    if chosen.sum() < 12:
        raise ValueError(f"the cube has under 12 months from {span[0]} to {span[1]}")
    heights = heights.isel(time=chosen).transpose("time", "latitude", "longitude").load()
    heights = heights.assign_coords(longitude=(heights["longitude"] + 180) % 360 - 180)
    for name, wanted in (("latitude", LATITUDES), ("longitude", LONGITUDES)):
        if not np.array_equal(heights[name], wanted):
            heights = heights.drop_duplicates(name).sortby(name)
            heights = heights.interp({name: wanted}, kwargs={"fill_value": "extrapolate"})
    return years[chosen], heights.to_numpy().reshape(chosen.sum(), -1)


def scores(
    cube: str | Path | xarray.Dataset, span: tuple[float, float] = SCORED_YEARS
) -> dict[str, float]:
    """The trends are of TREND_YEARS, and the others of `span`, while their references last."""
    heights = (cube if isinstance(cube, xarray.Dataset) else xarray.load_dataset(cube)).water_height
    years, maps = maps_within(heights, TREND_YEARS)
    trends = {
        "greenland_gt_a_year": trend(years, gigatonnes("greenland", maps)),
        "antarctica_gt_a_year": trend(years, gigatonnes("antarctica", maps)),
        "ocean_mm_a_year": 1e3 * trend(years, mean_over(regions()["ocean"], maps)),
    }
    years, maps = maps_within(heights, span)
    return trends | {
        "months": years.size,
        "ocean_noise_mm": ocean_noise(years, maps),
        "caspian_share": caspian_share(years, maps),
        "greenland_share": greenland_share(years, maps),
        "basins_mm": basins_apart(years, maps),
    }


if __name__ == "__main__":
    print(json.dumps({name: round(value, 3) for name, value in scores(sys.argv[1]).items()}))
