"""The size of what is left out: the approximations in the quantities, and GRACE's corrections."""

import json

import boule
import numpy as np
import shapely

import geopursuit as gp
from geopursuit._support.arrays import Array
from harness import Rows, report
from problems import data_file, whole_egm2008
from stations import rms
from water import corrected_months, corrections
from water_scores import decimal_years

EARTH = boule.WGS84
STEP = 10.0  # Metres, of the differences that give gravity.


def approximation_errors(field: gp.Harmonics, gamma: int = 300) -> dict[str, Array]:
    """Against the whole potential with its centrifugal part, by iteration and differences."""
    longitude, latitude, _ = gp.reuter_grid(gamma)

    def at(height: Array | float, east: Array = longitude, north: Array = latitude) -> Array:
        return np.array(np.broadcast_arrays(*EARTH.geodetic_to_spherical((east, north, height))))

    def potential(vectors: Array) -> Array:
        x, y, z = vectors
        angles = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        spin = EARTH.angular_velocity**2 * (x**2 + y**2) / 2
        return field.predict((*angles, np.sqrt(x**2 + y**2 + z**2))) + spin

    def vectors_of(points: Array) -> Array:
        east, north = np.radians(points[:2])
        return points[2] * np.array(
            [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
        )

    def gravity(points: Array) -> Array:
        centres, steps = vectors_of(points), STEP * np.eye(3)[:, :, None]
        changes = [potential(centres + step) - potential(centres - step) for step in steps]
        return 1e5 * np.linalg.norm(changes, axis=0) / (2 * STEP)

    normal = EARTH.normal_gravity((longitude, latitude, 0))
    geoid = ours = field.predict(at(0), "geoid_height")
    for _ in range(3):
        excess = potential(vectors_of(at(geoid))) - EARTH.reference_normal_gravity_potential
        geoid = geoid + 1e5 * excess / normal
    on_sphere = field.predict((longitude, latitude, field.radius), "geoid_height")
    disturbance = field.predict(at(0), "gravity_disturbance") - (gravity(at(0)) - normal)
    anomaly = field.predict(at(geoid), "gravity_anomaly") - (gravity(at(geoid)) - normal)
    return {
        "a geoid on the sphere, m": on_sphere - ours,
        "Bruns' formula, mm": 1e3 * (ours - geoid),
        "a radial disturbance, mGal": disturbance,
        "a radial anomaly, mGal": anomaly,
    }


def approximations() -> Rows:
    for label, errors in approximation_errors(whole_egm2008()).items():
        yield label, f"{rms(errors):.2g}", f"{np.abs(errors).max():.2g}"


def regions(longitude: Array, latitude: Array) -> dict[str, Array]:
    features = json.loads(data_file("geography/ne_110m_land.json").read_text())["features"]
    lands = [shapely.geometry.shape(feature["geometry"]) for feature in features]
    greenland = next(land for land in lands if shapely.contains_xy(land, -40, 72))
    is_land = shapely.contains_xy(shapely.union_all(lands), longitude, latitude)
    return {
        "ocean": ~is_land,
        "Antarctica": is_land & (latitude < -60),
        "Greenland": shapely.contains_xy(greenland, longitude, latitude),
    }


def corrected(*left_out: str) -> tuple[Array, Array]:
    dates, cilm = corrected_months(**corrections() | dict.fromkeys(left_out))
    return decimal_years(dates), cilm


def water_corrections() -> Rows:
    """Each is the months with it less the months without, fitted by a trend and an annual wave."""
    longitude, latitude = np.meshgrid(np.arange(-179.75, 180, 0.5), np.arange(-89.75, 90, 0.5))
    radius = gp.Harmonics(np.zeros((2, 1, 1))).radius
    gigatonnes_per_metre = (radius * np.radians(0.5)) ** 2 * np.cos(np.radians(latitude)) / 1e9
    masks, (years, whole) = regions(longitude, latitude), corrected()
    waves = np.cos(2 * np.pi * years), np.sin(2 * np.pi * years)
    design = np.column_stack([years - years.mean(), *waves, np.ones(years.size)])
    for name in corrections():
        fields = (gp.Harmonics(cilm, disturbing=True) for cilm in whole - corrected(name)[1])
        maps = np.array(
            [each.predict((longitude, latitude, radius), "water_height") for each in fields]
        )
        trend, cosine, sine, _ = np.tensordot(np.linalg.pinv(design), maps, 1)
        masses = np.transpose(
            [maps[:, mask] @ gigatonnes_per_metre[mask] for mask in masks.values()]
        )
        fitted = np.linalg.lstsq(design, masses)[0]
        scatter = (masses - design @ fitted).std(axis=0)[list(masks).index("Antarctica")]
        sizes = 1e3 * np.abs(trend).max(), 1e3 * np.hypot(cosine, sine).max(), *fitted[0], scatter
        yield f"`{name}`", *(f"{size:.0f}" for size in sizes)


if __name__ == "__main__":
    report("approximations", ["what", "rms", "largest"], approximations())
    header = ["correction", "largest trend, mm a year", "largest annual wave, mm"]
    header += [f"{name}, Gt a year" for name in ("ocean", "Antarctica", "Greenland")]
    report("corrections", [*header, "Antarctica's scatter, Gt"], water_corrections())
