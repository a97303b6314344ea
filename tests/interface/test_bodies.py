"""Each field has its body's ellipsoid and normal field, and knows how much of that it holds."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import boule
import numpy as np
import pytest

import geopursuit as gp
from geopursuit._body import ELLIPSOIDS
from oracles import level_field, normal_gravity, relative_error
from samples import GROUND, earth, observe, scattered

NORMAL = level_field(boule.WGS84)
DISTURBING = earth(20)
WHOLE = DISTURBING + NORMAL
MOON = gp.Harmonics(earth(8).cilm, 4.9028e12, 1738e3)
QUICK = {"method": "tikhonov", "regularization": 1e-9, "max_degree": 20}


def geoid(field, **keywords):
    return field.grid(15, "geoid_height", ellipsoid=True, **keywords).values


@pytest.mark.parametrize("ours", ELLIPSOIDS.values(), ids=lambda each: each.body)
def test_the_ellipsoids_are_boules(ours):
    theirs = getattr(boule, ours.name)
    is_triaxial = isinstance(theirs, boule.TriaxialEllipsoid)
    shape = (theirs.mean_radius, 0) if is_triaxial else (theirs.semimajor_axis, theirs.flattening)
    assert ours[2:4] == pytest.approx(shape, rel=3e-6 if is_triaxial else 1e-15)
    assert ours[4:] == pytest.approx((theirs.geocentric_grav_const, theirs.angular_velocity))


@pytest.mark.parametrize("ellipsoid", [boule.WGS84, boule.Mars2009], ids=lambda each: each.name)
def test_the_geoid_is_the_disturbing_potential_over_normal_gravity(ellipsoid):
    size = ellipsoid.geocentric_grav_const, ellipsoid.semimajor_axis
    disturbing = gp.Harmonics(DISTURBING.cilm, *size)
    grid = (disturbing + level_field(ellipsoid)).grid(15, "geoid_height", ellipsoid=True)
    longitude, latitude = np.meshgrid(grid.longitude, grid.latitude)
    points = ellipsoid.geodetic_to_spherical((longitude, latitude, 0 * latitude))
    expected = disturbing.predict(points) / normal_gravity(points, ellipsoid)
    assert np.abs(grid - expected).max() < 1e-5
    assert grid.evaluated_on == ellipsoid.name


def test_a_geoid_on_the_sphere_says_so():
    with pytest.warns(UserWarning, match="sphere of 6378136.3 m, up to 21 km.*'ellipsoid'"):
        WHOLE.grid(30, "geoid_height")


def test_no_geoid_comes_from_the_earths_gm_on_another_sphere():
    with pytest.raises(ValueError, match=r"Earth's GM.*'gm' or 'body'"):
        gp.Model([gp.Harmonic(2, 0)], [1], 1738e3).predict((0, 0, 1738e3), "geoid_height")


def test_heights_are_above_the_fields_own_body(command):
    MOON.save("moon.gfc")
    Path("points.csv").write_text("lon,lat,height\n10,20,50000\n")
    for flags, radius in (("", 1737151), ("--heights-above sphere", 1738000)):
        row = command(f"predict moon.gfc points.csv {flags}").out.split()[1]
        expected = MOON.predict((10, 20, radius + 50000))
        assert [float(cell) for cell in row.split(",")] == [10, 20, 50000, expected]
    assert "field is of moon" in command("predict moon.gfc points.csv --body mars", 2).err


def test_a_fit_takes_its_body_from_whatever_names_it():
    points = gp.reuter_grid(12, 1800e3)
    values = MOON.predict(points)
    bare, named = gp.Observations(points, values), gp.Observations(points, values, body="moon")
    with pytest.warns(UserWarning, match="taken to be 'moon'"):
        by_radius = gp.fit(bare, reference_radius=1738e3, **QUICK)
    for result in (
        by_radius,
        gp.fit(named, **QUICK),
        gp.fit(bare, body="Moon", **QUICK),
        gp.fit(bare, reference=MOON.cut(0, 4), **QUICK),
    ):
        sphere = result.model.reference_radius, result.model.gm
        assert sphere == pytest.approx((1738e3, 4.9028e12), rel=1e-3)
    with pytest.raises(ValueError, match="reference is of earth, but set 0 of the data is of moon"):
        gp.fit(named, reference=WHOLE)
    with pytest.raises(ValueError, match="another body, give the option 'body'"):
        gp.fit(bare)


@pytest.mark.parametrize(
    "change",
    [
        lambda field: field.smooth(gaussian=500e3),
        lambda field: field.smooth(cubic=3).smooth(gaussian=300e3),
        lambda field: field.cut(2),
        lambda field: field.cut(3),
        lambda field: field.cut(3).smooth(cubic=3),
        lambda field: field.cut(0, 3),
        lambda field: field - field.cut(0, 4),
        lambda field: field.cut(0, 5) + field.cut(6),
        lambda field: gp.Harmonics.mean([field, field, field]),
    ],
    ids=[
        "Gaussian",
        "two filters",
        "from 2",
        "from 3",
        "cut and filtered",
        "up to 3",
        "difference",
        "sum",
        "mean",
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_whole_field_changes_as_its_disturbing_part_does(change, tmp_path):
    changed, expected = change(WHOLE), geoid(change(DISTURBING))
    changed.save(tmp_path / "field.gfc")
    gp.Model([], [], reference=changed).save(tmp_path / "model.json")
    for heights in (
        geoid(changed),
        geoid(pickle.loads(pickle.dumps(changed))),
        geoid(gp.read_harmonics(tmp_path / "field.gfc")),
        geoid(gp.load_model(tmp_path / "model.json"), restore=True),
    ):
        assert np.abs(heights - expected).max() < 1e-5


def test_the_central_term_and_the_flattening_are_each_seen_for_themselves():
    with_central, flattened = DISTURBING.cilm.copy(), WHOLE.cilm.copy()
    with_central[0, 0, 0], flattened[0, 0, 0] = WHOLE.cilm[0, 0, 0], 0
    for field in (
        gp.Harmonics(with_central),
        gp.Harmonics(flattened),
        replace(WHOLE.cut(3), cilm=DISTURBING.cilm),
    ):
        assert np.abs(geoid(field) - geoid(DISTURBING)).max() < 1e-5
    assert np.abs(geoid(gp.Harmonics(flattened, disturbing=True))).max() > 6000


@pytest.mark.parametrize(
    "quantity", ["potential", "potential_difference", "radial_gradient", "gravity_disturbance"]
)
@pytest.mark.parametrize("truth", [WHOLE, DISTURBING], ids=["whole", "disturbing"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_whole_reference_serves_data_of_either_kind(quantity, truth, tmp_path):
    data = observe(truth, scattered(1500), quantity)
    result = gp.fit(data, reference=WHOLE.cut(0, 3), **QUICK | {"regularization": 1e-16})
    result.model.save(tmp_path / "model.json")
    model = gp.load_model(tmp_path / "model.json")
    assert np.abs(geoid(model, restore=True) - geoid(DISTURBING)).max() < 0.01
    assert np.abs(geoid(model.to_harmonics(20, restore=True)) - geoid(DISTURBING)).max() < 0.01
    fitted = model.predict(data.coordinates, quantity, second=data.second, restore=True)
    assert relative_error(fitted, data.values) < 1e-4
    is_noted = truth is DISTURBING and quantity != "gravity_disturbance"
    assert ["lack the normal field" in text for text in result.warnings] == [True] * is_noted
    resumed = gp.fit(
        data, "lrfmp", regularization=1, reference=WHOLE.cut(0, 3), initial=model, max_iterations=0
    )
    assert resumed.data_error < 1e-3


def test_only_a_model_that_needs_it_has_version_2(tmp_path):
    versions = []
    for reference in (WHOLE, DISTURBING, WHOLE.cut(3)):
        gp.Model([], [], reference=reference).save(tmp_path / "model.json")
        versions.append(json.loads((tmp_path / "model.json").read_text())["version"])
    assert versions == [1, 1, 2]


def month(product="GSM", centre="UTCSR", release="0600", degree=20, **keywords):
    name = f"{product}-2_2008122-2008152_GRAC_{centre}_BB01_{release}"
    return gp.Harmonics(WHOLE.cilm[:, : degree + 1, : degree + 1], name=name, **keywords)


@pytest.mark.parametrize(
    ("other", "complaint"),
    [
        (month(degree=14), r"degrees differ \(14 and 20\)"),
        (month("GAC"), "products differ .GAC of UTCSR, release 6; GSM of UTCSR, release 6"),
        (month(centre="JPLEM"), "products differ"),
        (month(release="0005"), "products differ"),
        (month(tide_system="tide free"), "tide systems differ"),
        (gp.Harmonics(WHOLE.cilm, 4.9028e12, 1738e3), "bodies differ: earth and moon"),
    ],
    ids=["degree", "product", "centre", "release", "tide system", "body"],
)
@pytest.mark.filterwarnings("ignore:.*normal field")
def test_fields_that_do_not_match_are_not_combined_in_silence(other, complaint):
    first = month(tide_system="zero_tide")
    with pytest.warns(UserWarning, match=complaint):
        first - gp.Harmonics.mean([other, other])
    with pytest.warns(UserWarning, match=complaint):
        gp.Harmonics.mean([first, other])


def test_whole_and_disturbing_fields_do_not_mix_in_silence():
    for mix in (
        lambda: DISTURBING - WHOLE,
        lambda: WHOLE + WHOLE,
        lambda: gp.Harmonics.mean([WHOLE, DISTURBING]),
    ):
        with pytest.warns(UserWarning, match="neither a whole field nor a disturbing one"):
            mix()


@pytest.mark.filterwarnings("error")
def test_what_is_meant_gets_no_warning():
    ocean = gp.Harmonics(earth(30).cilm, name="GAD-2_2008122-2008152_GRAC_UTCSR_BC01_0600")
    rest = (month() - month(release="0603") + ocean) + (WHOLE - NORMAL)
    assert relative_error(rest.predict(GROUND), (ocean + DISTURBING).predict(GROUND)) < 1e-9


def test_a_fit_compares_tide_systems():
    points = scattered(50)
    data = gp.Observations(points, WHOLE.predict(points) + 1, tide_system="Zero tide")
    with pytest.warns(UserWarning, match=r"tide systems differ \(tide_free, zero_tide\)"):
        gp.fit(data, reference=WHOLE, **QUICK)


@pytest.mark.parametrize(
    ("gm", "radius", "name"),
    [(4.2828e13, 3396e3, "mars"), (3.24859e14, 6051e3, "venus"), (6.26e10, 470e3, None)],
)
def test_written_tables_read_back_on_their_body(command, gm, radius, name):
    field = gp.Harmonics(earth(8).cilm, gm, radius)
    field.save("field.gfc")
    command("export field.gfc -o grid.csv --spacing 30 --ellipsoid --height 1000")
    command("simulate field.gfc -o points.csv --reuter 5")
    for path in ("grid.csv", "points.csv"):
        data = gp.read_observations(path)
        assert (data.body and data.body.label) == name
        assert relative_error(field.predict(data.coordinates), data.values) < 1e-12


def test_the_earths_tables_begin_with_their_header(command):
    DISTURBING.save("field.gfc")
    command("export field.gfc -o grid.csv --spacing 30 --ellipsoid")
    assert Path("grid.csv").read_text().startswith("longitude,latitude,height,value\n")


@pytest.mark.parametrize("lowest", [2, 3])
def test_a_field_that_is_said_to_be_whole_may_begin_at_any_degree(lowest):
    field = gp.Harmonics(WHOLE.cut(lowest).cilm, WHOLE.gm, WHOLE.radius, disturbing=False)
    assert np.abs(geoid(field) - geoid(DISTURBING.cut(lowest))).max() < 1e-5


def test_simulate_compares_only_the_degrees_that_it_keeps(command):
    DISTURBING.save("month.gfc")
    gp.Harmonics(earth(10).cilm / 2).save("mean.gfc")
    line = "simulate month.gfc --subtract mean.gfc -o points.csv --reuter 5 --max-degree"
    assert "degrees differ" not in command(f"{line} 10").err
    assert "degrees differ (10 and 15)" in command(f"{line} 15").err


def test_a_basin_mean_says_where_it_was_evaluated(command):
    MOON.save("moon.gfc")
    Path("basin.txt").write_text("0 0\n5 0\n5 5\n")
    summary = json.loads(command("info moon.gfc --basin basin.txt --json").out)
    assert summary["evaluated_on"] == "the sphere of 1738000 m"
