"""A small valid file of each format that is read, with the call that reads and uses it."""

import bz2
import gzip
import io
import json
import lzma
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import openpyxl
import shapely
import xarray

import geopursuit as gp
import gis_files
from geopursuit._cli.history import read_history, write_history
from geopursuit._files.coefficients.technical_notes import read_degree_one, read_low_degrees
from geopursuit._files.grids.height_files import read_height_grid
from geopursuit._outlines.means import as_region
from geopursuit._water.learnt import load_learnt
from monthly_files import (
    calendar_months,
    degree_one_note,
    fields_of,
    low_degrees_note,
)
from orbit_files import circle, sp3_text

FIXTURES = Path(__file__).parent / "fixtures"
RECORDS = [
    (2, 0, -4.84e-4, 0.0),
    (2, 1, -2.1e-10, 1.4e-9),
    (2, 2, 2.4e-6, -1.4e-6),
    (3, 0, 9.6e-7, 0.0),
    (3, 1, 2.0e-6, 2.5e-7),
    (3, 2, 9.0e-7, -6.2e-7),
    (3, 3, 7.2e-7, 1.4e-6),
]
POINTS = [(10.5 * index, 40.25 - 9 * index, 4.5e5 + index, 1.5 - index) for index in range(6)]
CORNERS = [(-10.5, -5.0), (20.0, -8.5), (25.5, 30.0), (3.0, 21.5), (-12.0, 25.0), (-10.5, -5.0)]
HOLE = [(0, 0), (0, 5), (5, 5), (5, 0), (0, 0)]


@dataclass(frozen=True)
class ValidFile:
    content: bytes
    use: Callable[[Path], object]  # Returns numbers, all of which must be finite.


def rows(pattern, entries=RECORDS):
    return "".join(pattern.format(*entry) + "\n" for entry in entries)


ICGEM_HEADER = """A made-up field
begin_of_head
product_type gravity_field
modelname MONTH_2008-05
earth_gravity_constant 3.986004415E+14
radius 6378136.3
max_degree 3
tide_system zero tide
time_period_of_data 20080501 - 20080531
{}
end_of_head =====
"""
GRACE_RECORDS = rows("GRCOF2 {} {} {:.4E} {:.4E} 0.0 0.0 20080501.0000 20080601.0000 yynn")
COEFFICIENTS = {
    "icgem 1": ICGEM_HEADER.format("norm unnormalized\nnormal_field_shares 1,1,1")
    + rows("gfc {} {} {:.4E} {:.4E}", RECORDS[1:])
    + "gfct 2 0 -1.08D-03 0.0 20050101\ntrnd 2 0 1.0D-11 0.0\nacos 2 0 4.0D-11 0.0 0.5\n",
    "icgem 2": ICGEM_HEADER.format("format icgem2.0")
    + rows("gfct {} {} {:.4E} {:.4E} 20000101.0000 20100101.0000")
    + "asin 2 0 4.0E-11 0.0 20000101.0000 20100101.0000 1.0\n",
    "grace": "FIRST GSM-2_2008122-2008152_0031_UTCSR_0060_0005 SHM\nEARTH 0.3986E+15 0.6378E+07\n"
    "SHM 3 3 1.00 fully normalized inclusive permanent tide\n"
    "GRDOTA 2 0 1.0E-11 0.0 0.0 0.0 20000101\n" + GRACE_RECORDS,
    "grace yaml": """header:
  degree : 3
  product_id : GSM-2
  title : Coefficients JPL RL06.1
  earth_gravity_param :
    value : 3.986004415e+14
  mean_equator_radius :
    value : 6.3781363e+06
  time_coverage_start : 2008-05-01T00:00:00.00
  time_coverage_end : 2008-05-31T23:59:59.00
# End of YAML header
"""
    + GRACE_RECORDS,
    "grgs": """FIELD - MADE UP
     AE       1/F       GM       OMEGA
0.63781360E+070.29825000E+030.39860044E+150.72921150E-04
REFERENCE DATE : 2000.00
MAXIMAL DEGREE :   3
 L  M DOT   CBAR   SBAR
  2  0DOT 0.1000E-10 0.0000E+00
"""
    + rows("{:3}{:3}   {: .4E}{: .4E}"),
    "shadr": "6378.1363, 398600.4415, 0.1, 3, 3, 1, 0.0, 0.0\n" + rows("{}, {}, {:.4E}, {:.4E}"),
    "bare list": rows("{} {} {:.4E} {:.4E}"),
    "labelled list": "# lmax = 3\n3.986e14 6378000\nMETA 3 2008.3 2008.4 2008.5\nl m C S\n"
    + rows("{} {} {:.4E} {:.4E}"),
    "list in blocks": "GRACE Approximation for degrees 0 to 2\n"
    + rows("{} {} {:.4E} {:.4E}", RECORDS[:3])
    + "\nAbsolute Sea-level Values for degrees 0 to 2\n"
    + rows("{0} {1} {3:.4E} {2:.4E}", RECORDS[:3])
    + "\nGRACE Approximation/Absolute Sea-level Values for degrees > 2\n"
    + rows("{} {} {:.4E} {:.4E}", RECORDS[3:]),
    "signed orders": "% After Caron\n"
    + rows("{0} -{1} {3:.4E}", [record for record in RECORDS if record[1]])
    + rows("{} {} {:.4E}"),
}
GEOID = """grid_format long_lat_value
gapvalue 999.0
longitude latitude geoid
[deg.] [deg.] [meter]
end_of_head ===
""" + "".join(f"{east} {north} 31.5\n" for north in (20, 10) for east in (0, 5, 10))
TABLES = {
    "csv": "lon,lat,height [m],gravity_anomaly [mGal],sigma\n" + rows("{},{},{},{},0.5", POINTS),
    "spreadsheet csv": "A title\n\nname;lon;lat;height;value\n;deg;deg;m;m2/s2\n"
    + rows('"a\nb";{};{};{};{}', POINTS).replace(".", ","),
    "spaced table": "# longitude latitude height value\n" + rows("{:8} {:8} {:10} {:.3E}", POINTS),
    "dated track": "time,lon,lat,height,value\n"
    + "".join(
        f"2021-07-17T00:00:{5 * i:02}Z," + rows("{},{},{},{}", [POINTS[i]]) for i in range(6)
    ),
    "track by date and clock": "date time lon lat height value\n"
    + "".join(f"2021/7/17 0:00:{5 * i:02} " + rows("{} {} {} {}", [POINTS[i]]) for i in range(6)),
    "track in seconds": "lon,lat,height,value,gps_time\n" + rows("{0},{1},{2},{3},{2}", POINTS),
    "cartesian": "x [km],y [km],z [km],potential\n" + rows("6800,{0},{1},{3}", POINTS),
    "icgem points": """tide_system tide_free
refsysname WGS84
number_of_points 6
description of columns ---
 1 identifier (from input)
 2 longitude  (from input) [degree]
 3 latitude   (from input) [degree]
 4 h_over_ell (from input) [meter]
 5 gravity_disturbance [mGal]
end_of_head =====
"""
    + rows("1 {} {} {} {}", POINTS),
    "gdf": """body earth
functional gravity_anomaly
unit mgal
refsysname WGS84
gmrefpot 3.986004418E+14 m**3/s**2
radiusrefpot 6378137.0 m
flatrefpot 3.352810664747480E-03
tide_system tide_free
height_over_ell 1000.0 m
number_of_gridpoints 6
gapvalue 9999.0
grid_format long_lat_value

longitude latitude gravity_anomaly
[deg.] [deg.] [mgal]
end_of_head =====
"""
    + rows("{0} {1} {3}", POINTS),
}
OUTLINES = {
    "outline": "lon lat\n" + rows("{} {}", CORNERS),
    "outline in segments": "> land\n" + rows("{} {}", CORNERS) + "> -Ph\n" + rows("{} {}", HOLE),
    "surfer outline": "6,1\n" + rows("{},{}", CORNERS),
    "geojson": json.dumps(
        {
            "type": "FeatureCollection",
            "features": [
                {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [CORNERS, HOLE]}}
            ],
        },
        indent=1,
    ),
}


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            # A bare ZipInfo has a fixed date.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


PACKERS = {
    "gzip": lambda content: gzip.compress(content, mtime=0),
    "xz": lambda content: lzma.compress(content, preset=0),
    "bzip2": bz2.compress,
    "zip": lambda content: zipped({"points.csv": content}),
}


@cache
def workbook_parts():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in [("lon", "lat", "height", "value"), *POINTS]:
        book.active.append(row)
    book.save(buffer)
    with zipfile.ZipFile(buffer) as archive:
        # Without the part that holds the time of writing, the bytes are always the same.
        return {name: archive.read(name) for name in archive.namelist() if "core.xml" not in name}


def _netcdf(path, version, name="potential", unit="m2 s-2"):
    grid = xarray.Dataset(
        {name: (("lat", "lon"), np.arange(6.0).reshape(2, 3), {"units": unit})},
        {"lat": [10.0, 20.0], "lon": [0.0, 5.0, 10.0], "height": ((), 4e5, {"units": "m"})},
    )
    grid.to_netcdf(path, format=version, engine="netcdf4")
    return path.read_bytes()


def _netcdf_track(path):
    names = ("lon", "lat", "height", "value")
    track = xarray.Dataset(
        {name: ("time", list(each)) for name, *each in zip(names, *POINTS, strict=True)}
    )
    track["time"] = "time", 5.0 * np.arange(6), {"units": "seconds since 2021-07-17"}
    track.to_netcdf(path, format="NETCDF3_CLASSIC", engine="netcdf4")
    return path.read_bytes()


def _history(path):
    points = gp.reuter_grid(5, 7e6)
    data = gp.Observations(points, np.sin(np.radians(points[1])))
    write_history(gp.fit(data, "lrfmp", regularization=1e-6, max_iterations=2), path)
    return path.read_bytes()


def _use_coefficients(path):
    return gp.read_harmonics(path, "2008-05-16").cilm


def _use_points(path):
    data = gp.read_observations(path)
    return [*data.coordinates, data.values, *([] if data.time is None else [data.time])]


def _use_heights(path):
    return np.nan_to_num(read_height_grid(path, "geoid").at(np.array([5.0]), np.array([15.0])))


def _use_model(path):
    model = gp.load_model(path)
    return [*model.coefficients, model.reference_radius, model.gm]


def _use_error_bars(path):
    model = gp.load_model(path)
    try:
        return model.standard_deviation((20, -30, 1.01 * model.reference_radius), "gravity_anomaly")
    except ValueError as error:  # A sound file may hold a model that cannot answer this.
        raise ValueError(f"{path}: {error}") from None


def _use_dictionary(path):
    return len(gp.load_dictionary(path))


def _use_history(path):
    return len(read_history(path))


def _use_outline(path):
    return as_region(path).mean(lambda points: points[1], 6e6)


def _use_degree_one(path):
    return list(read_degree_one(path).rows.values())


def _use_low_degrees(path):
    return [c20 for c20, _ in read_low_degrees(path).rows.values()]


def _learnt(scratch):
    months = fields_of(calendar_months(2004, 36))
    with warnings.catch_warnings(action="ignore"):  # Of the omitted corrections.
        gp.water(months).save_learnt(scratch)
    return scratch.read_bytes()


def _use_orbit(path):
    return np.concatenate([rows.values for rows in gp.orbit(path).values()])


def _use_learnt(path):
    return load_learnt(path).max_degree


def _gis_files(folder):
    """GDAL writes them."""
    folder.mkdir(exist_ok=True)
    boxes = [shapely.box(4e5, 5e6, 5e5, 5.1e6), shapely.box(6e5, 5e6, 7e5, 5.2e6)]
    files = {}
    for ending in ("shp", "gpkg", "fgb", "kml"):
        path = gis_files.write_features(
            folder / f"a.{ending}", boxes, "EPSG:32632", name=["a", "b"]
        )
        files[ending] = ValidFile(path.read_bytes(), _use_outline)
    parts = {
        f"a.{each}": (folder / f"a.{each}").read_bytes() for each in ("shp", "shx", "dbf", "prj")
    }
    files["shp"] = ValidFile(zipped(parts), _use_outline)
    for driver in ("GTiff", "AAIGrid", "GSBG"):
        path = gis_files.write_raster(folder / driver, np.eye(4), (0, 20), 5, "EPSG:4326", driver)
        files[driver] = ValidFile(path.read_bytes(), _use_outline)
    gdf2 = {"a.dfn": gis_files.DEFINITIONS, "a.dat": gis_files.RECORDS}
    return files | {
        "geosoft": ValidFile(gis_files.GEOSOFT.encode(), _use_points),
        "mgd77t": ValidFile(gis_files.MGD77T.encode(), _use_points),
        "gdf2": ValidFile(zipped(gdf2), _use_points),
    }


def valid_files(scratch):
    months = calendar_months(2011, 14)[-4:]
    uses = (COEFFICIENTS, _use_coefficients), (TABLES, _use_points), (OUTLINES, _use_outline)
    table = TABLES["csv"].encode()
    return {
        **{
            name: ValidFile(text.encode(), use) for kind, use in uses for name, text in kind.items()
        },
        **{name: ValidFile(pack(table), _use_points) for name, pack in PACKERS.items()},
        "netcdf 3": ValidFile(_netcdf(scratch, "NETCDF3_CLASSIC"), _use_points),
        "netcdf 4": ValidFile(_netcdf(scratch, "NETCDF4"), _use_points),
        "netcdf track": ValidFile(_netcdf_track(scratch), _use_points),
        "geoid netcdf": ValidFile(_netcdf(scratch, "NETCDF3_CLASSIC", "geoid", "m"), _use_heights),
        "geoid gdf": ValidFile(GEOID.encode(), _use_heights),
        **_gis_files(scratch.with_name("gis")),
        "xlsx": ValidFile(zipped(workbook_parts()), _use_points),
        "model": ValidFile((FIXTURES / "model-v1.json").read_bytes(), _use_model),
        "orbit": ValidFile((FIXTURES / "model-v2-orbit.json").read_bytes(), _use_error_bars),
        "survey": ValidFile((FIXTURES / "model-v2.json").read_bytes(), _use_error_bars),
        "dictionary": ValidFile((FIXTURES / "dictionary-v1.json").read_bytes(), _use_dictionary),
        "history": ValidFile(_history(scratch), _use_history),
        "tn-13": ValidFile(degree_one_note(months).encode(), _use_degree_one),
        "tn-14": ValidFile(low_degrees_note(months).encode(), _use_low_degrees),
        "sp3": ValidFile(sp3_text(*circle(20)).encode(), _use_orbit),
        "learnt": ValidFile(_learnt(scratch), _use_learnt),
    }
