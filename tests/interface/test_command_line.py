import json
from pathlib import Path

import click
import matplotlib.image
import numpy as np
import pyshtools
import pytest
import xarray

import geopursuit as gp
from geopursuit._cli import commands
from oracles import ONE_OF_EACH, RADIUS, relative_error
from samples import SOURCES, earth, rows_of, run_python, surface_error, track


@pytest.fixture
def fitted(command):
    """A scratch folder with truth.gfc, points.csv, model.json and steps.jsonl."""
    SOURCES.to_harmonics(90).save("truth.gfc")
    command("simulate truth.gfc -o points.csv --reuter 24 --sigma 0.002")
    return json.loads(command("fit points.csv -o model.json --history steps.jsonl --json").out)


def test_demo(command):
    summary = json.loads(command("demo -o demo --json").out)
    assert summary["atoms"] == len(gp.load_model("demo/model.json"))
    assert gp.read_harmonics("demo/egm2008.gfc").cilm[0, 3, 0] == pytest.approx(9.5716e-7, rel=1e-4)
    assert summary["surface_error"] < 0.09
    assert {path.stem for path in Path("demo").glob("*.png")} == {"data", "result", "error"}


def test_fit_gives_what_python_gives(fitted):
    result = gp.fit(gp.read_observations("points.csv"))
    assert gp.load_model("model.json") == result.model
    assert (fitted["atoms"], fitted["stop_reason"]) == (3, result.stop_reason)


def test_a_joint_fit(command):
    SOURCES.to_harmonics(90).save("truth.gfc")
    command(
        "simulate truth.gfc -o gradients.csv --spacing 15 --quantity radial_gradient --sigma 1e-5"
    )
    command("simulate truth.gfc -o bare.csv --reuter 20 --noise 0.001")
    assert (
        "mix units" in command("fit bare.csv gradients.csv -o joint.json --method sliding", 2).err
    )
    command("fit bare.csv gradients.csv --sigma 0.002 --sigma 1e-5 -o joint.json")
    assert surface_error(gp.load_model("joint.json"), SOURCES) < 0.01


def test_predict(command, fitted):
    command("predict model.json points.csv -o values.csv --quantity gravity_anomaly")
    values = gp.read_observations("values.csv")
    assert np.array_equal(
        values.values, gp.load_model("model.json").predict(values.coordinates, "gravity_anomaly")
    )
    assert (
        command("predict model.json points.csv --quantity gravity_anomaly").out
        == Path("values.csv").read_text()
    )


def test_exported_coefficients_give_the_models_values_in_pyshtools(command):
    model = gp.Model(ONE_OF_EACH, [1, 2, 3, 4])
    model.save("model.json")
    command("export model.json -o field.gfc")
    cilm, gm, radius = pyshtools.shio.read_icgem_gfc("field.gfc")
    longitude, latitude = np.linspace(-170, 180, 9), np.linspace(-90, 90, 9)
    values = gm / radius * pyshtools.expand.MakeGridPoint(cilm, latitude, longitude)
    assert relative_error(values, model.predict((longitude, latitude, RADIUS))) < 1e-12


def test_exported_grids_and_atoms(command):
    SOURCES.save("model.json")
    for name in ("grid.nc", "grid.csv"):
        command(
            f"export model.json -o {name} --quantity geoid_height "
            "--region=-20/50/30/70 --spacing 10"
        )
    expected = SOURCES.grid(10, "geoid_height", region=(-20, 50, 30, 70))
    with xarray.open_dataset("grid.nc") as dataset:
        xarray.testing.assert_identical(dataset["geoid_height"], expected)
        assert (dataset["geoid_height"].units, dataset["latitude"].units) == ("m", "degrees_north")
    rows = np.loadtxt("grid.csv", delimiter=",", skiprows=1).T
    assert np.allclose(SOURCES.predict(rows[:3], "geoid_height"), rows[3], rtol=1e-12, atol=0)
    command("export model.json -o atoms.csv --atoms")
    atoms = rows_of("atoms.csv")
    assert [(row["family"], row["scale"], row["order"]) for row in atoms[:2]] == [
        ("harmonic", "", "-2"),
        ("kernel", "0.8", ""),
    ]


def test_every_kind_of_plot(command, fitted):
    pictures = set()
    for kind, files in {
        "field": "model.json --region=150/-120/-60/30",
        "difference": "model.json truth.gfc --spacing 5",
        "observations": "points.csv",
        "residuals": "model.json points.csv",
        "atoms": "model.json",
        "convergence": "steps.jsonl",
        "spectrum": "model.json truth.gfc",
    }.items():
        command(f"plot {files} --kind {kind} -o {kind}.png")
        colours = matplotlib.image.imread(f"{kind}.png")[..., :3]
        # A map's colour bar stands in the right sixth, and the legend of its atoms is grey.
        without_bar = colours[:, : 5 * colours.shape[1] // 6]
        assert (np.ptp(without_bar, axis=2) > 0.15).sum() > 100, kind
        pictures.add(colours.tobytes())
    assert len(pictures) == 7


def test_info_recognises_each_file(command, fitted):
    SOURCES.dictionary().save("atoms.json")
    Path("list.txt").write_text("2 0 1e-6 0\n2 1 0 0\n2 2 0 0\n")
    kinds = {
        "model.json": "model",
        "atoms.json": "dictionary",
        "truth.gfc": "coefficients",
        "list.txt": "coefficients",
        "points.csv": "observations",
    }
    assert {name: json.loads(command(f"info {name} --json").out)["kind"] for name in kinds} == kinds


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("fit absent.csv -o model.json", "absent.csv: No such file"),
        ("fit field.gfc -o model.json", "coefficients, not points"),
        ("fit points.csv -o points.csv", "is an input too"),
        ("fit points.csv -o model.json", "height given as a radius"),
        ("fit points.csv -o model.json --method omp", "method is 'omp'"),
        ("fit points.csv -o model.json --noise-level x", "--noise-level"),
        ("fit points.csv -o model.json --resume", "needs --checkpoint"),
        ("predict points.csv points.csv", "points.csv, line 1"),
        ("export field.gfc -o field.txt", "must end in"),
        ("export field.gfc -o field.nc --spacing 0", "spacing is 0"),
        ("export field.gfc -o field.nc --restore", "no reference field"),
        ("plot field.gfc -o field.xyz", "xyz"),
        ("plot field.gfc --kind residuals -o field.png", "takes MODEL POINTS"),
        ("simulate field.gfc -o out.csv --quantity potential_difference", "second is missing"),
        ("series absent -o out --workers 0", "--workers"),
        ("info field.gfc --basins a.shp --basins b.shp", "'--basins': it is given 2 times"),
        ("water field.gfc -o w.nc --basins a.shp --basins b.shp", "'--basins': it is given 2"),
    ],
)
def test_a_mistake_gets_one_message_and_leaves_no_file(command, line, complaint):
    earth(4).save("field.gfc")
    Path("points.csv").write_text("lon,lat,radius,value\n0,0,500000,1\n")
    printed = command(line, 2)
    assert printed.out == ""
    assert complaint in printed.err
    assert {path.name for path in Path().iterdir()} == {"field.gfc", "points.csv"}


@pytest.mark.parametrize(
    "line",
    [
        "export field.gfc -o out.gfc --spacing 2",
        "plot field.gfc --kind spectrum -o a.png --limit 1",
        "plot field.gfc --kind spectrum -o a.png --surface ground.nc",
        "export field.gfc -o out.gfc --geoid geoid.nc",
        "export field.gfc -o out.nc --spacing 30 --max-degree 2",
        "simulate field.gfc -o out.csv --reuter 5 --geoid geoid.nc",
        "info field.gfc --missing-value 9",
    ],
)
def test_a_flag_that_does_nothing_gets_a_warning(command, line):
    earth(4).save("field.gfc")
    *plain, flag, _ = line.split()
    assert f"{flag} does nothing for" in command(line).err
    assert command(" ".join(plain)).err == ""


@pytest.mark.parametrize("name", ["series", "simulate"])
def test_files_whose_outputs_would_share_a_name_are_refused(command, name):
    Path("months").mkdir()
    for ending in ("gfc", "txt"):
        earth(4).save(f"months/may.{ending}")
    assert "differ only in their endings" in command(f"{name} months -o out", 2).err
    assert not Path("out").exists()


def test_a_fit_that_estimates_no_noise_reports_the_gross_errors_of_its_arcs(command):
    rows = np.arange(600)
    points = track(120.0 * rows)
    values = np.random.default_rng(0).normal(earth(6).predict(points), 1)
    values[200] += 500
    table = np.c_[(*points, values, rows // 150)]
    np.savetxt("arcs.csv", table, delimiter=",", header="lon,lat,r,potential,arc", comments="")
    flags = "--method tikhonov --regularization 1e-6 --max-degree 6"
    printed = command(f"fit arcs.csv -o model.json {flags} --json")
    assert "as gross errors" in printed.err
    assert json.loads(printed.out)["noise"] == []


def test_a_series_from_orbit_counts_its_outliers(command):
    earth(8).save("field.gfc")
    Path("months").mkdir()
    command("simulate field.gfc -o months/may.csv --reuter 12 --noise 0.05")
    command("series months -o models --method collocation --workers 1")
    (row,) = rows_of("models/series.csv")
    assert (row["method"], row["outliers"]) == ("collocation", "0")


@pytest.mark.parametrize("name", commands.commands)
def test_each_flag_has_help(name):
    options = (each for each in commands.commands[name].params if isinstance(each, click.Option))
    assert [each.name for each in options if not each.help] == []


@pytest.mark.parametrize("name", commands.commands)
def test_each_help_has_an_example(command, name):
    assert f"  geopursuit {name} " in command(f"{name} --help").out.partition("Example")[2]


def test_the_numerical_interface_imports_only_numpy():
    program = "import sys, geopursuit; print(*sys.modules)"
    assert not {"click", "xarray", "matplotlib", "boule", "tqdm", "netCDF4"} & set(
        run_python("-c", program).split()
    )
