"""Surveys with stations to judge a fit by: real ones from GEOPURSUIT_DATA, and a simulated one."""

import gzip
from dataclasses import dataclass, replace
from functools import cache

import boule
import numpy as np
import pandas
import xarray
from scipy import fft, ndimage
from scipy.interpolate import BarycentricInterpolator
from scipy.spatial import KDTree

import geopursuit as gp
from geopursuit._support.arrays import Array, Coordinates
from problems import data_file, whole_egm2008

SPLITS = ("rows", "blocks")
REDUCTIONS = ("free", "Bouguer")
CASES = [(split, reduction) for split in SPLITS for reduction in REDUCTIONS]
# Surveys with fixed folds, and what those hide.
FOLDED = [
    ("clear_lake", "random"),
    ("clear_lake", "blocks"),
    ("sea_floor", "random"),
    ("sea_floor", "blocks"),
    ("ship", "random"),
    ("ship", "legs"),
    ("boat_thinned", "lines"),
]
SLAB = 0.1119  # In mGal for each metre of rock of 2670 kg/m³.


@dataclass(frozen=True)
class Stations:
    """Each array has a column for each station."""

    geodetic: Array  # Longitude, latitude, height.
    values: Array
    quantity: str = "gravity_disturbance"
    line: np.ndarray | None = None

    def __getitem__(self, rows: np.ndarray | slice) -> "Stations":
        line = None if self.line is None else self.line[rows]
        return Stations(self.geodetic[:, rows], self.values[rows], self.quantity, line)

    @property
    def points(self) -> Coordinates:
        return boule.WGS84.geodetic_to_spherical(tuple(self.geodetic))

    def observations(self) -> gp.Observations:
        return gp.Observations(self.points, self.values, quantity=self.quantity, line=self.line)

    def errors_of(self, model: gp.Model) -> Array:
        return model.predict(self.points, self.quantity, restore=True) - self.values

    def projected(self, true_latitude: float) -> Coordinates:
        """By Mercator's projection of WGS84, as in Harmonica's manual."""
        eccentricity = boule.WGS84.first_eccentricity
        parallel = np.radians(true_latitude)
        scale = boule.WGS84.prime_vertical_radius(np.sin(parallel)) * np.cos(parallel)
        sine = np.sin(np.radians(self.geodetic[1]))
        isometric = np.arctanh(sine) - eccentricity * np.arctanh(eccentricity * sine)
        return scale * np.radians(self.geodetic[0]), scale * isometric, self.geodetic[2]


@dataclass(frozen=True)
class Survey:
    fitted: Stations
    hidden: Stations

    def error_of(self, model: gp.Model) -> float:
        return rms(self.hidden.errors_of(model))

    def within_bars(self, result: gp.FitResult) -> np.ndarray:
        """For each hidden station, whether the 95 % bars hold it, with the noise."""
        deviations = result.model.standard_deviation(self.hidden.points, self.hidden.quantity)
        errors = self.hidden.errors_of(result.model)
        return np.abs(errors) < 1.96 * np.hypot(deviations, result.noise[0])

    def roughness(self) -> Array:
        """Near each hidden station, the mean square step from a fitted one to its neighbour."""
        places = self.fitted.geodetic[:2].T
        tree = KDTree(places)
        steps = np.diff(self.fitted.values[tree.query(places, 2)[1]])[:, 0]
        return np.square(steps)[tree.query(self.hidden.geodetic[:2].T, 100)[1]].mean(axis=1)

    def coverage(self, result: gp.FitResult) -> list[float]:
        """The shares within the bars: of all, of the smoothest fifth, and of the roughest."""
        is_held = self.within_bars(result)[np.argsort(self.roughness())]
        fifth = is_held.size // 5
        return [float(part.mean()) for part in (is_held, is_held[:fifth], is_held[-fifth:])]

    def projected(self) -> tuple[Coordinates, Coordinates]:
        middle = float(self.fitted.geodetic[1].mean())
        return self.fitted.projected(middle), self.hidden.projected(middle)


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


@cache
def _southern_africa(reduction: str) -> Stations:
    table = pandas.read_csv(data_file("ensaio/v1/southern-africa-gravity.csv.xz"))
    geoid = xarray.load_dataarray(data_file("ensaio/v1/earth-geoid-10arcmin.nc"))
    places = {name: xarray.DataArray(table[name]) for name in ("longitude", "latitude")}
    elevation = table["height_sea_level_m"].to_numpy()
    geodetic = np.array([*places.values(), elevation + geoid.interp(places).to_numpy()])
    free = table["gravity_mgal"].to_numpy() - boule.WGS84.normal_gravity(tuple(geodetic))
    return Stations(geodetic, free - SLAB * elevation if reduction == "Bouguer" else free)


def southern_africa(split: str, reduction: str, fold: int = 0) -> Survey:
    """Hides every fifth row, or every fifth block of half a degree. Fold 0 is the one reported."""
    stations = _southern_africa(reduction)
    east, north = np.floor(2 * stations.geodetic[:2])
    is_hidden = (np.arange(east.size) if split == "rows" else east + 2 * north) % 5 == fold
    return Survey(stations[~is_hidden], stations[is_hidden])


def folds(name: str, split: str) -> list[Survey]:
    """Each hides the rows of one number. Those of 0 are never hidden."""
    table = pandas.read_csv(data_file(f"surveys/folds/{name}.csv"))
    stations = Stations(
        table[["longitude", "latitude", "height"]].to_numpy().T,
        table["gravity_disturbance"].to_numpy(),
        line=table["line"].to_numpy() if "line" in table else None,
    )
    numbers = table[f"fold_{split}"].to_numpy()
    return [
        Survey(stations[numbers != fold], stations[numbers == fold])
        for fold in range(1, numbers.max() + 1)
    ]


def canobie() -> dict[str, Survey]:
    """By the tensor's components. The nodes are taken as level, and their north as the true one."""
    import pyproj

    table = pandas.read_csv(data_file("surveys/canobie.csv"))
    unproject = pyproj.Transformer.from_crs("EPSG:7854", "EPSG:7844", always_xy=True).transform
    geodetic = np.array([*unproject(table["easting"], table["northing"]), np.zeros(len(table))])
    names = {"GNE": "gradient_north_east", "GUV": "gradient_uv", "GDD": "radial_gradient"}
    names |= {"GND": "gradient_north_down", "GED": "gradient_east_down"}
    return {
        name: Survey(*(every[table[part].to_numpy() == 1] for part in ("fitted", "scored")))
        for name, quantity in names.items()
        for every in [Stations(geodetic, table[name].to_numpy(), quantity)]
    }


def repeated_passes() -> Stations:
    """Four flights along one line in eastern Victoria: free-air values, filtered over 100 s."""
    with gzip.open(data_file("surveys/published/EastVicTest.xyz.gz"), "rt") as file:
        rows = [line.split() for line in file]
    names = rows[2][1:]
    table = pandas.DataFrame([row for row in rows[3:] if len(row) == len(names)], columns=names)
    table = table[["LONG", "LAT", "MGA-Z", "FA100s_GRS80", "LINE"]]
    numbers = table.apply(pandas.to_numeric, errors="coerce").dropna().to_numpy().T
    return Stations(numbers[:3], numbers[3], line=numbers[4])


def with_tie_lines(offset: float, seed: int = 0) -> tuple[Survey, Array]:
    """Twenty lines 2 km apart and five ties, with 0.3 mGal of noise, and each line's offset.

    The field is that of point masses from 2 to 16 km down.
    """
    random = np.random.default_rng(seed)
    along = np.arange(0, 4e4, 200.0)
    across = np.r_[np.arange(1e3, 4e4, 2e3), np.arange(4e3, 4e4, 8e3)]
    line = np.repeat(np.arange(across.size), along.size)
    places = np.array([np.tile(along, across.size), across[line]])
    places = np.c_[np.where(line < 20, places, places[::-1]), random.uniform(2e3, 38e3, (2, 1000))]
    masses = random.uniform(-1e4, 5e4, (2, 1, 400))
    depths = 2e3 * 8 ** random.uniform(size=400) ** 2
    squares = np.square(places[..., None] - masses).sum(axis=0) + depths**2
    values = depths**3 / squares**1.5 @ random.normal(0, 5, 400)
    offsets = offset * random.normal(size=across.size)
    offsets -= offsets.mean()  # Their mean is the survey's level, which nothing can tell.
    values[: line.size] += offsets[line] + random.normal(0, 0.3, line.size)
    geodetic = np.vstack([np.degrees(places / 6.357e6), np.zeros(values.size)])
    every = Stations(geodetic, values)
    return Survey(replace(every[: line.size], line=line), every[line.size :]), offsets


def new_mexico(name: str, quantity: str, column: int = -1) -> Stations:
    table = np.loadtxt(data_file(f"surveys/{name}"))
    return Stations(table[:, [2, 1, 3]].T, table[:, column], quantity)


def new_mexico_reference() -> gp.Harmonics:
    return whole_egm2008().cut(max_degree=200)


def airborne_lines() -> dict[str, Survey]:
    """Each line in turn is hidden."""
    table = np.loadtxt(data_file("surveys/NGS_GRAVD_Block_CN03_Supplement1_BETA1.txt"), dtype=str)
    lines, geodetic = table[:, 0], table[:, [3, 2, 4]].T.astype(float)
    normal = boule.WGS84.normal_gravity(tuple(geodetic))
    stations = Stations(geodetic, table[:, 5].astype(float) - normal)
    return {
        str(line): Survey(stations[lines != line], stations[lines == line])
        for line in np.unique(lines)
    }


def simulated(count: int, seed: int = 0) -> Survey:
    """A station to the square kilometre, in hills on the equator, with 0.5 mGal of noise.

    The field owes nothing to our prior. It is a power law on a plane below the hills, times an
    amplitude that varies tenfold, and continued up by Fourier transform. The 5000 hidden stations
    have no noise.
    """
    random = np.random.default_rng(seed)
    cell, width, noise = 400.0, 1e3 * np.sqrt(count), 0.5
    size = fft.next_fast_len(int(width / cell) + 100)
    wavenumber = 2 * np.pi * np.hypot(fft.fftfreq(size, cell)[:, None], fft.rfftfreq(size, cell))

    def draw(amplitudes: Array) -> Array:
        field = fft.irfft2(fft.rfft2(random.normal(size=(size, size))) * amplitudes, (size, size))
        return (field - field.mean()) / field.std()

    places = random.uniform(0, width, (2, count + 5000))

    def sample(field: Array) -> Array:
        return ndimage.map_coordinates(field, places / cell, mode="grid-wrap")

    # It levels off at 100 km, so that surveys of all sizes are equally rough.
    power_law = draw(np.hypot(wavenumber, 2 * np.pi / 100e3) ** -1.5)
    amplitude = 20 * np.exp(0.6 * draw(np.exp(-np.square(8e3 * wavenumber))))
    spectrum = fft.rfft2(power_law * amplitude)
    heights = 900 + 300 * np.tanh(sample(draw(np.exp(-np.square(2e3 * wavenumber)))))
    levels = np.linspace(600, 1200, 5)
    shares = BarycentricInterpolator(levels, np.eye(levels.size))(heights).T
    values = sum(
        share * sample(fft.irfft2(spectrum * np.exp(-wavenumber * level), (size, size)))
        for share, level in zip(shares, levels, strict=True)
    )
    values[:count] += random.normal(0, noise, count)
    # The ellipsoid's radii of curvature at the equator.
    radii = boule.WGS84.semimajor_axis * np.array([[1], [1 - boule.WGS84.first_eccentricity**2]])
    stations = Stations(np.vstack([np.degrees((places - width / 2) / radii), heights]), values)
    return Survey(stations[:count], stations[count:])
