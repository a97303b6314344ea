"""Map coordinates, and the formats of contractors, archives and GIS."""

import gzip
import http.server
import json
import threading
import zipfile

import boule
import numpy as np
import pandas
import pyproj
import pytest
import shapely
import xarray

import geopursuit as gp
from gis_files import DEFINITIONS, GEOSOFT, MGD77T, RECORDS, write_features, write_raster

pytestmark = pytest.mark.filterwarnings(
    "ignore:.*(is taken as|a value is missing|count from the geoid|terrain taken off)"
)
ANOMALY = "gravity_anomaly"


def geodetic(data):
    return np.array(boule.WGS84.spherical_to_geodetic(data.coordinates))


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("easting,northing,height,faa\n500000,0,10,1", {"crs": "EPSG:32632"}),
        ("height FAA_um/s2 easting northing\n10 1 500000 0", {"crs": 32632}),
        ("easting,northing,z,FAA um/s2\n500000,0,10,1", {"crs": 32632}),
        ("X,Y,Z,faa\n500000,0,10,1", {"crs": 32632}),
        ("Easting (km),Northing (km),height,faa\n500,0,10,1", {"crs": "+proj=utm +zone=32"}),
        ("# crs: EPSG:32632\nUTM_E,UTM_N,height,faa\n500000,0,10,1", {}),
        (
            "500000 0 10 1",
            {
                "crs": 32632,
                "quantity": ANOMALY,
                "columns": {"easting": 1, "northing": 2, "height": 3, "value": 4},
            },
        ),
        ("x,y,z,faa\n7000,12000,10,1", {"crs": "local:9,0,7000,12000"}),
        ("lon,lat,height,faa\n9,0,10,1", {"crs": "EPSG:32632"}),
        ("x,y,height,faa\n9,0,10,1", {"crs": "EPSG:4326"}),
    ],
    ids=range(10),
)
def test_a_zone_s_origin_in_any_spelling(read, table, options):
    data = read(f"{table}\n", **options)
    assert geodetic(data)[:, 0] == pytest.approx([9, 0, 10], abs=1e-6)
    assert data.crs is not None


def test_feet_and_heights_above_sea_level_come_from_the_system(read):
    with pytest.warns(UserWarning, match="count from the geoid"):
        data = read("x,y,z,faa\n6561666.667,1640416.667,1000,1\n", crs="EPSG:2227+6360")
    assert geodetic(data)[:, 0] == pytest.approx([-120.5, 36.5, 304.8006], abs=1e-4)
    with pytest.raises(ValueError, match="heights state no unit"):
        read("x,y,z,faa\n6561666.667,1640416.667,1000,1\n", crs="EPSG:2227")


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({}, "give the option 'crs'"),
        ({"crs": "UTM 99"}, "PROJ does not know"),
        ({"crs": "local"}, "local:LONGITUDE"),
        ({"crs": "IAU_2015:30110"}, "not of earth"),
    ],
)
def test_map_coordinates_are_never_guessed(read, options, complaint):
    with pytest.raises(ValueError, match=complaint):
        read("easting,northing,height,faa\n500000,5000000,10,1\n", **options)


def zoned(name, *zones):
    rows = "".join(f"500000,6000000,{zone},10,1\n" for zone in zones)
    return f"easting,northing,{name},height,faa\n{rows}"


@pytest.mark.parametrize(
    ("content", "crs", "complaint"),
    [
        (zoned("zone", 33), 32632, "line 2: this row is in zone 33, but EPSG:32632 is zone 32"),
        (zoned("UTM Zone", "32U", "33U"), "+proj=utm +zone=32", "line 3: this row is in zone 33"),
        (zoned("MGA_zone", 54.0), "EPSG:28355+5711", "zone 54, but .* is zone 55"),
    ],
    ids=["another", "several", "Australia"],
)
def test_a_zone_that_contradicts_the_system_is_refused(read, content, crs, complaint):
    with pytest.raises(ValueError, match=complaint):
        read(content, crs=crs)


@pytest.mark.parametrize(
    ("content", "crs"),
    [
        (zoned("zone", "32N", ""), 32632),
        (zoned("zone", "fault", "basin"), 32632),
        (zoned("zone", 1, 2), 3857),
        ("# crs: EPSG:32632\n" + zoned("zone", 32, 33), None),
    ],
    ids=["the same", "no numbers", "no UTM", "stated"],
)
def test_a_zone_that_contradicts_nothing(read, content, crs):
    assert len(read(content, crs=crs)) == 2


def test_swapped_axes_get_a_warning(read):
    with pytest.warns(UserWarning, match="far from where that system is meant"):
        read("easting,northing,height,faa\n5000000,500000,10,1\n", crs=32632)


@pytest.mark.parametrize(
    ("longitude", "latitude"),
    [
        ("0°30'36\"W", "33°15'00\"S"),
        ("-0:30:36", "-33:15"),
        ("W 0 30.6", "S33 15 00.0"),
        ("0.51W", "33d15mS"),
        ("0.51w", "33.25s"),
        ("0 30 36w", "33°15'00\"s"),
        ("-0d30m36s", "33d15m00ss"),
    ],
)
def test_sexagesimal_angles(read, longitude, latitude):
    data = read(f"lon,lat,height,faa\n{longitude},{latitude},10,1\n")
    assert geodetic(data)[:2, 0] == pytest.approx([-0.51, -33.25])


@pytest.mark.parametrize(
    "latitude", ["33:60:00", "33:15:00E", "-33:15:00S", "33.5:10", "33°15'00s"]
)
def test_angles_that_are_none(read, latitude):
    with pytest.raises(ValueError, match="not a number"):
        read(f"lon,lat,height,faa\n1,{latitude},10,1\n")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("lon_deg,lon_min,lon_sec,lat_deg,lat_min,lat_sec", "-0,30,36,-33,15,0"),
        ("lat,NS,lon,E/W", "33.25,S,0.51,W"),
        ("lat,min,hemisphere,lon,min,hemisphere", "33,15,South,0,30.6,West"),
        ("lon,lat,lat_min,direction", "-0.51,-33.25,-34,270"),
        ("lon (dms),lat (dms)", "-0:30:36,-33:15:00"),
    ],
)
def test_an_angle_in_several_columns(read, header, row):
    data = read(f"{header},height,faa\n{row},10,1\n")
    assert geodetic(data)[:2, 0] == pytest.approx([-0.51, -33.25])


@pytest.mark.parametrize(
    ("header", "row", "complaint"),
    [
        ("latitude (dms)", "-33.4510", "seems to pack degrees and minutes"),
        ("lat,lat_min", "33,75", "degrees, minutes and seconds are '33 75'"),
        ("lat,NS", "-33,N", "but its hemisphere is N"),
    ],
)
def test_an_angle_in_doubt_is_refused(read, header, row, complaint):
    with pytest.raises(ValueError, match=complaint):
        read(f"lon,{header},height,faa\n1,{row},10,1\n")


BESIDE_LETTERS = {"latitude": 2, "longitude": 4, "height": 6, "value": 7}


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        ("a 1.5 N 2.5 E 10 1\nb 3.5 S 4.5 E 10 1\n", "line 2: column 3 .* lat_NS"),
        ("a,1.5,N,2.5,,10,1\nb,3.5,N,4.5,west,10,1\n", "line 2: column 5 .* lon_EW"),
        ("S 1.5 E 2.5 a 10 1\n", "line 1: column 1 .* latitude's hemisphere"),
    ],
)
def test_a_hemisphere_without_a_header_is_refused(read, rows, complaint):
    with pytest.raises(ValueError, match=complaint):
        read(rows, ANOMALY, columns=BESIDE_LETTERS)


@pytest.mark.parametrize(
    ("content", "latitude"),
    [
        ("id lat lat_NS lon lon_EW height faa\na 1.5 S 2.5 E 10 1\n", -1.5),
        ("id lat kind lon class height faa\na 1.5 S 2.5 W 10 1\n", 1.5),
        ("a 1.5 N 2.5 E 10 1\n", 1.5),
        ("a -1.5 S 2.5 E 10 1\n", -1.5),
        ("S 1.5 a 2.5 a 10 1\nT 3.5 b 4.5 b 10 1\n", 1.5),
    ],
    ids=["named so", "named otherwise", "positive", "signed", "other codes"],
)
def test_letters_beside_an_angle_that_leave_no_doubt(read, content, latitude):
    data = read(content, ANOMALY, columns=BESIDE_LETTERS)
    assert geodetic(data)[:2, 0] == pytest.approx([2.5, latitude])


@pytest.mark.parametrize("unit", ["gu", "micrometres_per_second_squared", "µm/s/s", "1e-6 m s-2"])
def test_gravity_units(read, unit):
    assert read(f"lon,lat,height,faa [{unit}]\n1,2,3,20\n").values == pytest.approx([2])


@pytest.mark.parametrize(
    ("label", "value", "complaint"),
    [
        ("residual", 3, "nothing says what 'residual' holds"),
        ("Gxy [E]", 3, "a component that geopursuit cannot name"),
        ("gravity_east", 3, "a component that geopursuit cannot name"),
        ("free_air_correction_mgal", 30, "a term of a reduction"),
        ("normal_gravity", 980600, "a term of a reduction"),
        ("gravity", 9.8061, "observed gravity in m/s2"),
        ("gravity", 9806100, "observed gravity in gu"),
        ("faa", 123456, "which no gravity_anomaly in mGal is"),
    ],
)
def test_no_default_for_what_cannot_be_named_or_cannot_be(read, label, value, complaint):
    with pytest.raises(ValueError, match=complaint):
        read(f"lon,lat,height,{label}\n" + f"1,45,3,{value}\n" * 4, columns={"value": 4})


@pytest.mark.parametrize(
    ("label", "value"),
    [("faa_mgal", -99999), ("faa", 25000), ("faa", 5e-4), ("geoid_height", 5000)],
)
def test_a_size_that_the_earth_does_not_have_gets_a_warning(read, label, value):
    with pytest.warns(UserWarning, match="unlike any .* on the Earth"):
        read(f"lon,lat,height,{label}\n" + f"1,45,3,{value}\n" * 4)


@pytest.mark.parametrize("name", ["CBA", "gz", "g_z", "SBA"])
def test_a_surveyor_s_names_are_gravity(read, name):
    assert read(f"lon,lat,height,{name}\n1,2,3,4\n", columns={"value": 4}).quantity.startswith(
        "gravity"
    )


def test_a_second_satellite_is_not_dropped_in_silence(read):
    with pytest.warns(UserWarning, match="it has a second position"):
        read("lon,lat,r,lon2,lat2,r2,value\n1,2,7e6,1,3,7e6,4\n", "gravity_disturbance")


def test_geosoft(read):
    data = read(GEOSOFT.replace("Tie 10", "Tie 10  // flown again"))
    assert data.values.tolist() == [1.5, 1.7, 2.5, 1.6, 2.6]
    assert data.line.tolist() == ["Line 10", "Line 10", "Line 20.1", "Tie 10", "Tie 10"]


def test_mgd77t(read):
    data = read(MGD77T)
    assert (data.quantity, data.values.tolist()) == (ANOMALY, [1.5, 2.5])
    moments = pandas.to_datetime(data.time, unit="s").astype(str).tolist()
    assert moments == ["2001-01-01 09:59:30", "2001-01-01 10:01:15"]


@pytest.mark.parametrize("name", ["a.dat", "a.DFN", "a.zip"])
def test_gdf2_by_either_file_or_zipped(tmp_path, name):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for part, text in {"a.dat": RECORDS, "a.DFN": DEFINITIONS}.items():
            (tmp_path / part).write_text(text)
            archive.writestr(part, text)
    data = gp.read_observations(tmp_path / name)
    assert data.values == pytest.approx([-123.45, 2])
    assert geodetic(data)[:, 1] == pytest.approx([-120.7, -33.45, 914.4])


def test_gdf2_s_descriptions_count(tmp_path):
    (tmp_path / "a.dat").write_text(RECORDS)
    path = tmp_path / "a.dfn"
    path.write_text(DEFINITIONS.replace("UNITS=ft", "UNITS=ft,NAME=Height above ground"))
    with pytest.warns(UserWarning, match="count from the ground"):
        gp.read_observations(path)
    path.write_text(DEFINITIONS.replace("UNIT=um", "Free air anomaly in um"))
    with pytest.raises(ValueError, match="suggests that the value is in um/s"):
        gp.read_observations(path)


@pytest.mark.parametrize("driver", ["GTiff", "ERS", "ENVI", "AAIGrid"])
def test_rasters(tmp_path, driver):
    path = tmp_path / {"ERS": "faa.ers", "ENVI": "faa.img"}.get(driver, "faa.tif")
    write_raster(path, [[1, -99], [3, 4]], (499950, 150), 100, "EPSG:32632", driver, nodata=-99)
    data = gp.read_observations(path, height=0)
    assert (data.quantity, data.values.tolist()) == (ANOMALY, [1, 3, 4])
    assert geodetic(data)[:2, 1] == pytest.approx([9, 0], abs=1e-9)


@pytest.mark.parametrize("ending", ["shp", "gpkg", "geojson"])
def test_points_of_a_gis(tmp_path, ending):
    places = shapely.points([(500000, 0), (500100, 0)])
    path = write_features(tmp_path / f"a.{ending}", places, "EPSG:32632", height=[5, 6], faa=[1, 2])
    data = gp.read_observations(path)
    assert (data.crs, data.values.tolist()) == ("EPSG:32632", [1, 2])
    assert geodetic(data)[:, 0] == pytest.approx([9, 0, 5], abs=1e-6)


def test_points_in_collections_of_one_with_a_z_that_only_fills_its_place(tmp_path):
    places = [shapely.MultiPoint([(500000, 0, 0)])]
    path = write_features(tmp_path / "a.geojson", places, "EPSG:32632", z_m=[5], faa=[1])
    assert geodetic(gp.read_observations(path))[:, 0] == pytest.approx([9, 0, 5], abs=1e-6)


def test_a_grid_s_only_variable_is_its_value_even_if_called_z():
    axes = {"northing": [0, 100], "easting": [5e5, 5.001e5]}
    grid = xarray.Dataset({"z": (list(axes), np.ones((2, 2)))}, axes)
    assert gp.read_observations(grid, ANOMALY, crs=32632, height=0).values.tolist() == [1] * 4


@pytest.fixture
def server():
    """Its address, and the requests that reached it."""
    requests = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def handle(self):
            requests.append(self.rfile.readline())

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as listener:
        threading.Thread(target=listener.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{listener.server_port}/a", requests
        listener.shutdown()


LINKED = {
    "type": "Point",
    "coordinates": [1, 2],
    "crs": {"type": "link", "properties": {"href": "URL"}},
}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.geojson", json.dumps(LINKED)),
        ("a.tif", "<VRTDataset><SourceFilename>/vsicurl/URL</SourceFilename></VRTDataset>"),
        ("a.shp", "<OGRVRTDataSource><SrcDataSource>URL</SrcDataSource></OGRVRTDataSource>"),
        ("a.ers", 'DatasetHeader Begin\nDataFile = "/vsicurl/URL"\nDatasetHeader End\n'),
    ],
)
def test_a_file_that_refers_to_the_network_is_refused(tmp_path, server, name, content):
    address, requests = server
    (tmp_path / name).write_text(content.replace("URL", address))
    for reader in (gp.read_observations, gp.read_outlines):
        with pytest.raises(ValueError, match=r"refer|not given by a code"):
            reader(tmp_path / name)
    assert requests == []


@pytest.fixture
def published(data_folder):
    return data_folder / "surveys/published"


def test_clear_lake_in_either_coordinates(published):
    path = published / "groundGrav_Combined_zEllipsoid_Full.csv"
    table = pandas.read_csv(path)
    for crs in (None, "EPSG:32610"):
        data = gp.read_observations(path, columns={"value": "CBA"}, crs=crs)
        assert data.values.tolist() == table["CBA"].tolist()
        assert (
            pytest.approx(table[["lonWGS84", "latWGS84", "zWGS84"]].to_numpy(), abs=2e-5)
            == geodetic(data).T
        )


def test_east_victoria(published):
    path = published / "EastVicTest.xyz.gz"
    rows = [line.split() for line in gzip.decompress(path.read_bytes()).decode().splitlines()]
    table = np.array([row for row in rows if len(row) == 38], float)
    data = gp.read_observations(path, ANOMALY, columns={"value": "FA100s_GRS80", "height": "MGA-Z"})
    assert data.values.tolist() == table[:, 32].tolist()
    assert pytest.approx(table[:, [10, 9, 7]]) == geodetic(data).T
    assert np.unique(data.line).size == 4


@pytest.mark.parametrize(
    ("name", "choice", "columns"),
    [
        ("NeverNeverLand_1904", {}, (4, 3, 8, 15)),
        ("Springfield_1989", {"value": "F_A_Anom [gu]"}, (2, 1, 7, 9)),
    ],
)
def test_the_examples_of_gdf2(published, name, choice, columns):
    path = published / f"Example_Gravity_{name}.dat"
    data, table = gp.read_observations(path, columns=choice), np.loadtxt(path, usecols=columns)
    assert data.values == pytest.approx(table[:, 3] / 10)
    assert pytest.approx(table[:, :3]) == geodetic(data).T


def test_an_er_mapper_grid(published):
    path = published / "FSF_GDD_2p67_final"
    data, cells = gp.read_observations(f"{path}.ERS", height=0), np.fromfile(path, "<f4")
    assert (data.quantity, data.crs) == ("radial_gradient", "EPSG:7854")
    assert data.values.tolist() == cells[cells > -1e31].tolist()
    row, column = divmod(int((cells > -1e31).argmax()), 301)
    east, north = pyproj.Proj("EPSG:7854")(*geodetic(data)[:2, 0])
    assert (east, north) == pytest.approx(
        (442400 + 200 * column, 7803800 + 200 * (380 - row)), abs=0.01
    )


def test_a_cruise_without_gravity_is_refused_for_that(published):
    with pytest.raises(ValueError, match="the column of the value holds no number"):
        gp.read_observations(published / "cd8794.m77t")
