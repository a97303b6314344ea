import json

import pytest

from valid_files import TABLES

POINTS = TABLES["icgem points"]


def test_icgems_output_at_points(command, tmp_path):
    (tmp_path / "points").write_text(POINTS)
    summary = json.loads(command("info points --json").out)
    assert (summary["quantity"], summary["tide_system"]) == ("gravity_disturbance", "tide_free")
    assert (summary["points"], summary["value"]) == (6, [-3.5, 1.5])


def test_output_that_cannot_be_fitted_is_described_by_its_positions(command, tmp_path):
    heights = POINTS.replace("gravity_disturbance [mGal]", "water_column [meter]")
    (tmp_path / "points").write_text(heights)
    printed = command("info points --json")
    summary = json.loads(printed.out)
    assert (summary["kind"], summary["longitude"]) == ("positions", [0, 52.5])
    assert "water heights, which cannot be fitted" in printed.err


def test_a_damaged_value_stays_an_error(command, tmp_path):
    (tmp_path / "points").write_text(POINTS.replace(" -0.5\n", " -0.5.5\n"))
    assert "line 13" in command("info points", 2).err


@pytest.mark.parametrize("name", ["height_anomaly_EIGEN-6C4_astana.dat", "point20001_GGM.dat"])
def test_real_output_at_points(command, data_folder, name):
    path = data_folder / "formats/more" / name
    rows = path.read_text().partition("end_of_head")[2].strip().splitlines()[1:]
    assert json.loads(command(f"info '{path}' --json").out)["points"] == len(rows)


def test_a_value_without_a_unit_is_told_how_to_get_one(command, tmp_path):
    (tmp_path / "points").write_text("lon,lat,height,free_air\n146.1,-32.2,300,179\n")
    assert "value=NAME[UNIT]" in command("info points").err


def test_a_survey_is_shown_where_its_file_has_it(command, tmp_path):
    rows = "146.1201,-32.222,310.5,17.9\n146.1299,-32.215,320,25.8\n"
    (tmp_path / "points").write_text(f"longitude,lat,alt,gravity_anomaly\n{rows}")
    shown = [" ".join(line.split()) for line in command("info points").out.splitlines()]
    assert {
        "columns latitude lat, height alt, value gravity_anomaly",
        "longitude 146.1201, 146.1299",
        "geodetic latitude -32.222, -32.215",
        "ellipsoidal height 310.5, 320",
    } <= set(shown)
    assert not any(line.startswith("latitude") for line in shown)


@pytest.mark.parametrize("radius", [1, 6878, 1838000])
def test_points_deep_inside_the_earth_get_no_heights(command, tmp_path, radius):
    (tmp_path / "points").write_text(f"lon,lat,radius,potential\n10,20,{radius},1\n")
    printed = command("info points --json")
    assert "ellipsoidal_height" not in json.loads(printed.out)
    assert "invalid value" not in printed.err
