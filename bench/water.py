"""Water from real GRACE months and from a closed loop, beside DDK and a Gaussian filter.

water_scores.py computes the scores, and says where their references come from. Arguments pick
parts.
"""

import pickle
import sys
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely
import xarray

import geopursuit as gp
from geopursuit import _core
from geopursuit._support.arrays import Array
from geopursuit._water.corrections import read_corrections
from geopursuit._water.fit import corrected
from geopursuit._water.months import read_months
from geopursuit._water.remarks import Remarks
from geopursuit._water.selection import select
from harness import (
    THREADS,
    Rows,
    isolated,
    output,
    peak_megabytes,
    percent,
    report_parts,
    timed,
)
from peers import NAME, harmonica_sources
from problems import data_file, load
from water_scores import LATITUDES, LONGITUDES, SCORED_YEARS, scores

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from wet_world import WetWorld, filtered

# The weight of each filter's prior over DDK3's (Kusche et al. 2009).
DDK_STRENGTHS = {"DDK1": 100, "DDK2": 10, "DDK3": 1, "DDK4": 0.5, "DDK5": 0.1, "DDK6": 0.05}
PLACES = {"Sahara": (10, 23), "South Pacific": (-130, -35)}
# By the month that gets it: a place, and gigatonnes.
FLOODS = {
    40: ("Sahara", 100),
    61: ("South Pacific", 100),
    82: ("Sahara", 20),
    95: ("South Pacific", 20),
}
FLOOD_RADIUS, SEARCH_RADIUS = 200e3, 500e3


def corrections() -> dict[str, Any]:
    folder = data_file("grace/corrections")
    return {
        "degree_one": folder / "TN-13_GEOC_CSR_RL0602.txt",
        "low_degrees": folder / "TN-14_C30_C20_GSFC_SLR.txt",
        "gia": folder / "GIA.ICE-6G_D.txt",
    }


def month_files(first: int = 0, last: int = 9999) -> list[Path]:
    files = sorted(data_file("grace/csr_rl06").iterdir())
    return [path for path in files if first <= int(path.name[6:10]) <= last]


def circle(place: str, radius: float) -> Array:
    bearings = np.arange(0, 360, 5.0)
    start = np.broadcast_arrays(*PLACES[place], bearings, radius)
    return np.column_stack(pyproj.Geod(ellps="WGS84").fwd(*start)[:2])


def caspian() -> dict[str, Any]:
    """The option that makes it a border."""
    lands = shapely.from_geojson(data_file("geography/ne_110m_land.json").read_text())
    shore = next(each.interiors[0].coords for each in lands.geoms if each.interiors)
    return {"borders": {"Caspian": np.array(shore)}}


def run_water(
    name: str, months: list[Any], many: bool = False, **options: Any
) -> tuple[float, float]:
    """From the files to the written cube: seconds and megabytes."""

    def run() -> gp.WaterResult:
        basins = {place: circle(place, SEARCH_RADIUS) for place in PLACES}
        if many:
            basins |= gp.read_outlines(data_file("geography/river_basins.zip"))
        result = gp.water(months, basins=basins, threads=THREADS, **corrections(), **options)
        result.save(output(f"{name}.nc"))
        return result

    warnings.simplefilter("ignore")
    result, seconds = timed(run)
    result.save_learnt(output(f"{name}.json"))
    output(f"{name}.pickle").write_bytes(pickle.dumps(result.basins))
    return seconds, peak_megabytes()


@cache
def all_months(name: str) -> tuple[float, float]:
    """Once in a run. "bordered" has the Caspian as a border, and the river basins."""
    options = caspian() | {"many": True} if name == "bordered" else {}
    return isolated(run_water, name, month_files(), **options)


def cube(name: str) -> Path:
    all_months(name)
    return output(f"{name}.nc")


@cache
def ddk3() -> Array:
    """For cosines and sines, a matrix between degrees for each order."""
    return np.load(data_file("grace/references/DDK3_n96_recovered.npz"))["W"]


def with_ddk(matrices: Array, months: Array) -> Array:
    result = filtered(matrices, months)
    result[:, :, 1] = months[:, :, 1]
    return result


@cache
def corrected_months(**chosen: Path | None) -> tuple[Array, Array]:
    """The dates and the anomalies that the filters get: corrected exactly as ours are."""
    with warnings.catch_warnings(action="ignore"):
        months, degree = select(read_months(month_files(), Remarks()), None, Remarks())
        months, fields = corrected(months, degree, read_corrections(**chosen), None, Remarks())
    cilm = np.array([field.cilm for field in fields])
    return np.array([month.epoch for month in months], "datetime64[s]"), cilm - cilm.mean(axis=0)


def filtered_cube(name: str) -> xarray.Dataset:
    dates, cilm = corrected_months(**corrections())
    if name == "DDK3":
        fields = [gp.Harmonics(each, disturbing=True) for each in with_ddk(ddk3(), cilm)]
    else:
        fields = [gp.Harmonics(each, disturbing=True).smooth(gaussian=300e3) for each in cilm]
    points = *np.meshgrid(LONGITUDES, LATITUDES), fields[0].radius
    maps = np.array([field.predict(points, "water_height") for field in fields])
    axes = {"time": dates, "latitude": LATITUDES, "longitude": LONGITUDES}
    return xarray.Dataset({"water_height": (list(axes), maps)}, axes)


def score_rows(cubes: dict[str, Path], span: tuple[float, float], names: Sequence[str]) -> Rows:
    yield "", *names
    for label in (*cubes, "DDK3", "Gaussian, 300 km"):
        found = scores(cubes.get(label) or filtered_cube(label), span)
        yield label, *(f"{found[name]:.3g}" for name in names)


NOISE_AND_CASPIAN = ["ocean_noise_mm", "caspian_share"]


def costs() -> Rows:
    yield "run", "time", "over H", "peak memory"
    unit = isolated(harmonica_sources, load(NAME)).seconds
    yield "H: Harmonica's fit in peers.py", f"{unit:.1f} s", "1", ""
    measured = {
        "all months": all_months("water"),
        "with 405 basins and a border": all_months("bordered"),
        "one new month": isolated(
            run_water, "month", month_files()[-1:], learnt=output("water.json")
        ),
    }
    for label, (seconds, megabytes) in measured.items():
        yield label, f"{seconds:.1f} s", f"{seconds / unit:.3f}", f"{megabytes:.0f} MB"


def real_scores() -> Rows:
    cubes = {"ours": cube("water"), "with the Caspian's outline": cube("bordered")}
    trends = ["greenland_gt_a_year", "antarctica_gt_a_year", "ocean_mm_a_year"]
    yield from score_rows(cubes, SCORED_YEARS, [*trends, *NOISE_AND_CASPIAN, "basins_mm"])


def transfer() -> Rows:
    """Learnt on 2002 to 2016, and applied to GRACE-FO."""
    isolated(run_water, "grace", month_files(last=2016))
    isolated(run_water, "follow_on", month_files(first=2018), learnt=output("grace.json"))
    yield from score_rows({"ours": output("follow_on.nc")}, (2018, 9999), NOISE_AND_CASPIAN)


def flooded(month: gp.Harmonics, place: str, gigatonnes: float) -> gp.Harmonics:
    east, north = np.reshape(np.mgrid[-3:3:0.05, -3:3:0.05], (2, -1)) + np.c_[list(PLACES[place])]
    inside = shapely.contains_xy(shapely.Polygon(circle(place, FLOOD_RADIUS)), east, north)
    volumes = np.full((1, inside.sum()), 1e9 * gigatonnes / inside.sum())
    field = _core.fields_of_volumes(east[inside], north[inside], volumes, month.max_degree, None)
    flood = field[0]["cilm"] * (np.arange(month.max_degree + 1) > 1)[:, None]
    return replace(month, cilm=month.cilm + flood)


def floods() -> Rows:
    """What the fit with the floods finds more than that without."""
    yield "place", "added", "found within 500 km", "one standard deviation"
    all_months("water")
    months = list(map(gp.read_harmonics, month_files()))
    for index, flood in FLOODS.items():
        months[index] = flooded(months[index], *flood)
    isolated(run_water, "floods", months)
    plain, wet = (pickle.loads(output(f"{n}.pickle").read_bytes()) for n in ("water", "floods"))
    for index, (place, added) in FLOODS.items():
        found = wet[place]["gigatonnes"][index] - plain[place]["gigatonnes"][index]
        bar = wet[place]["gigatonnes_standard_deviation"][index]
        yield place, f"{added} Gt", f"{found:.1f} Gt", f"{bar:.1f} Gt"


def ddk_noise() -> Array:
    """The covariances that DDK3 assumes, for each order, at the size of CSR's high degrees.

    The filter is 1 / (1 + a N n^4), so the DDK filters are the best of their kind for this noise.
    """
    degrees = np.arange(ddk3().shape[-1])
    noise = np.zeros_like(ddk3()[0])
    for order, matrix in enumerate(ddk3()[0]):
        own = slice(max(order, 2), None)
        damping = np.linalg.inv(matrix[own, own]) - np.eye(degrees[own].size)
        product = damping / degrees[own] ** 4.0
        noise[order, own, own] = (product + product.T) / 2
    noise[:2, 1, 1] = noise[0, 2, 2]
    steps = np.diff(corrected_months(**corrections())[1][:, 0, 60, :61], axis=0)
    return noise * np.median(np.sum(steps**2, axis=1)) / 2 / noise[:, 60, 60].sum()


def our_loop(world: WetWorld, data: Array) -> Sequence[object]:
    result = world.fit(data, threads=THREADS, basins=list(map(world.quadrature, world.basins)))
    error = world.map_error(world.maps_of(result))
    held = world.within_bars(result["basins"])
    return "ours", f"{1e3 * error:.1f} mm", percent(held.mean()), percent(held.mean(axis=1).min())


def closed_loop() -> Rows:
    yield "", "error of the maps", "basins' months within the 95 % bars", "the worst basin's"
    world = WetWorld(96, 120, seed=7)
    noise = ddk_noise()
    data = world.signal() + world.noise(noise)
    data -= data.mean(axis=0)
    yield our_loop(world, data)
    unit = np.eye(ddk3().shape[-1])
    for name, strength in DDK_STRENGTHS.items():
        matrices = ddk3() @ np.linalg.inv(ddk3() + strength * (unit - ddk3()))
        error = world.map_error(world.maps_on_sphere(with_ddk(matrices, data)))
        yield name, f"{1e3 * error:.1f} mm", "", ""


PARTS = {
    "costs": costs,
    "scores": real_scores,
    "floods": floods,
    "transfer": transfer,
    "loop": closed_loop,
}

if __name__ == "__main__":
    report_parts("water", PARTS)
