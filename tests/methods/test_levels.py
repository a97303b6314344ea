"""What a survey's values hold besides the field: levels, the errors of lines, and a reference."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
import rasterio

import geopursuit as gp
from samples import earth
from surveys import GRAVITY, Landscape, rms


def shifted(data, offsets, **more):
    return gp.Observations(data.coordinates, data.values + offsets, quantity=data.quantity, **more)


@pytest.fixture(scope="module")
def bouguer():
    land = Landscape()
    data = land.observe(land.scatter(300), 0.5)
    return land, gp.fit(data).model, gp.fit(shifted(data, -200, slab_density=2670)).model


@pytest.mark.parametrize(
    ("quantity", "change"),
    [(GRAVITY, -200), ("gravity_anomaly", -200), ("radial_gradient", 0), ("geoid_height", 0)],
)
def test_a_level_stays_in_gravity_at_any_height_and_makes_nothing_else(bouguer, quantity, change):
    land, plain, low = bouguer
    points = replace(land).scatter(30, np.linspace(0, 20e3, 30))
    moved = low.predict(points, quantity) - plain.predict(points, quantity)
    assert moved == pytest.approx(change, abs=1e-4)


def test_a_model_keeps_its_level_and_its_slab(bouguer, tmp_path):
    land, plain, model = bouguer
    assert (model.level.quantity, model.slab_density, plain.slab_density) == (GRAVITY, 2670, 0)
    model.save(tmp_path / "model.json")
    points = replace(land).scatter(5)
    for copy in (gp.load_model(tmp_path / "model.json"), pickle.loads(pickle.dumps(model))):
        assert copy == model
        for method in (gp.Model.predict, gp.Model.standard_deviation):
            assert np.array_equal(method(copy, points, GRAVITY), method(model, points, GRAVITY))
    assert replace(model, level=None).level is None


def test_a_grid_says_that_a_slab_is_off(bouguer):
    plain, reduced = (
        model.grid(1, GRAVITY, region=(19, 21, -31, -29), height=3e3, ellipsoid=True).attrs
        for model in bouguer[1:]
    )
    assert reduced == plain | {"long_name": "Bouguer gravity disturbance", "slab_density": 2670}


def test_a_geotiff_records_the_slab(bouguer, command):
    bouguer[2].save("model.json")
    command("export model.json -o grid.tif --spacing 0.5")
    with rasterio.open("grid.tif") as grid:
        assert float(grid.tags()["slab_density"]) == 2670


def test_regional_and_residual_sum_to_the_model_and_the_first_is_that_higher_up(bouguer):
    land, _, model = bouguer
    regional, residual = model.split(depth=2500)
    points = longitude, latitude, radius = replace(land).scatter(30)
    whole, part = (each.predict(points, GRAVITY) for each in (model, regional))
    assert part + residual.predict(points, GRAVITY) == pytest.approx(whole, abs=1e-6)
    above = longitude, latitude, radius * (1 + 5000 / model.reference_radius)
    assert part == pytest.approx(model.predict(above, GRAVITY), abs=1e-6)
    with pytest.raises(ValueError, match="either height or depth"):
        model.split()


def test_the_offsets_of_further_sets_are_reported_within_their_bars():
    land = Landscape()
    first, second = (land.observe(land.scatter(count), 0.5) for count in (400, 150))
    result = gp.fit([shifted(second, 14), first])
    (value, bar), leader = result.offsets
    assert leader == (0, 0)
    assert abs(value - 14) < 3 * bar < 1.5
    points = land.scatter(100, reach=0.4)
    assert abs(land.errors(result.model, points).mean()) < 0.5


def test_a_slope_carries_on_past_the_edge():
    land = Landscape(width=20e3)
    east, north = land.random.uniform(-0.5, 0.5, (2, 200))
    values = 30 * east + land.random.normal(0, 0.1, 200)
    model = gp.fit(gp.Observations(land.at(east, north), values, quantity=GRAVITY)).model
    beyond = land.at(np.array([0.75]), np.array([0.0]))
    assert model.predict(beyond, GRAVITY) == pytest.approx(22.5, abs=2)


@pytest.fixture(scope="module")
def lines():
    """Eight lines and three ties, with offsets, one drift, and the labels."""
    land = Landscape(width=40e3, relief=0, shallowest=0.1)
    line, along = np.divmod(np.arange(11 * 80), 80)
    across = np.r_[np.linspace(-0.45, 0.45, 8), -0.3, 0, 0.3][line]
    places = np.array([along / 79 - 0.5, across])
    data = land.observe(land.at(*np.where(line < 8, places, places[::-1])), 0.1)
    offsets = 2 * np.sin(np.arange(11) * 2.0)
    offsets -= offsets.mean()
    errors = offsets[line] + 3 * (line == 4) * (along / 79 - 0.5)
    return land, data, errors, offsets, np.char.add("L", (110 - 10 * line).astype(str))


@pytest.fixture(scope="module")
def fitted_lines(lines):
    _, data, errors, _, labels = lines
    return gp.fit(shifted(data, errors, line=labels))


def test_lines_are_levelled_and_reported_by_their_labels(lines, fitted_lines):
    land, data, _, offsets, labels = lines
    (levelling,) = fitted_lines.levelling
    assert [line[:2] for line in levelling.lines] == [
        (labels[row], row) for row in range(0, 880, 80)
    ]
    found, bars = np.transpose([line.offset for line in levelling.lines])
    assert rms(found - offsets) < 0.2
    assert np.all(abs(found - offsets) < 2 * bars)
    assert levelling.lines[4].drift.value == pytest.approx(3, abs=1)
    assert levelling.crossings == 24
    assert levelling.misfit_before > 1.5 > 0.25 > levelling.misfit_after
    points = replace(land).scatter(200, reach=0.4)
    clean = gp.fit(shifted(data, 0, line=labels)).model
    assert rms(land.errors(fitted_lines.model, points)) < 2 * rms(land.errors(clean, points))


def test_the_bars_hold_that_the_mean_of_the_offsets_is_unknown(lines, fitted_lines):
    land, _, _, offsets, _ = lines
    bars = fitted_lines.model.standard_deviation(replace(land).scatter(50, reach=0.4), GRAVITY)
    assert bars.min() > 0.8 * offsets.std() / np.sqrt(11)


def test_the_noise_level_holds_the_lines_errors_too(lines, fitted_lines):
    _, data, errors, _, _ = lines
    share = fitted_lines.noise[0] / rms(data.values + errors)
    assert fitted_lines.estimated_noise_level == pytest.approx(share, rel=0.1)


def test_lines_are_found_in_the_order_of_the_rows_and_not_without_it(lines):
    _, data, errors, _, _ = lines
    with pytest.warns(UserWarning, match="taken to run along 11 lines"):
        assert len(gp.fit(shifted(data, errors)).levelling[0].lines) == 11
    order = np.random.default_rng(0).permutation(len(data))
    points = [each[order] for each in data.coordinates]
    assert gp.fit(gp.Observations(points, data.values[order], quantity=GRAVITY)).levelling == ()


@pytest.mark.parametrize("labels", [["a", None, "b"], [1, np.nan, 2]])
def test_a_row_without_a_label_is_refused(labels):
    with pytest.raises(ValueError, match="line is missing in row 1"):
        gp.Observations((0, 0, 7e6), [1, 2, 3], line=labels)


def test_passes_along_one_line_give_no_wild_slope_across_it():
    land, along = Landscape(width=30e3, relief=0), np.linspace(-0.5, 0.5, 200)
    waves = np.cos(
        along * land.random.uniform(12, 50, (8, 8, 1)) + land.random.uniform(0, 7, (8, 8, 1))
    )
    aside, noise = (waves.sum(axis=1) / 2).reshape(2, -1)
    east = np.tile(along, 4)
    values = 10 * np.cos(10 * east) + 0.5 * noise
    line = np.repeat(range(4), 200)
    data = gp.Observations(land.at(east, 2e-4 * aside), values, quantity=GRAVITY, line=line)
    model, beside = gp.fit(data).model, land.at(along, along * 0 + 0.06)
    errors = model.predict(beside, GRAVITY) - 10 * np.cos(10 * along)
    assert abs(errors).max() < 10
    assert rms(errors / model.standard_deviation(beside, GRAVITY)) < 1.5


@pytest.mark.parametrize("is_profile", [False, True])
def test_stations_half_a_metre_apart_show_a_void(is_profile):
    land = Landscape(width=1, relief=0)
    east, north = (each.ravel() / 2 for each in np.mgrid[-10:10, -10:10])
    east, north = (np.arange(-30, 30) / 2, np.zeros(60)) if is_profile else (east, north)
    truth = -0.06 * (1 + (east**2 + north**2) / 1.5**2) ** -1.5
    points = land.at(east, north)
    values = truth + land.random.normal(0, 0.002, truth.size)
    result = gp.fit(gp.Observations(points, values, quantity=GRAVITY))
    assert result.outliers == ()
    assert result.model.predict(points, GRAVITY).min() == pytest.approx(-0.06, rel=0.15)


@pytest.fixture(scope="module")
def region():
    """A field, gravity of it that is off by a datum, and marks among the stations."""
    land, field = Landscape(width=1500e3, relief=0), earth(150)
    points = land.scatter(600)
    values = field.predict(points, "gravity_anomaly") + 2 + land.random.normal(0, 0.3, 600)
    return (
        field,
        gp.Observations(points, values, quantity="gravity_anomaly"),
        land.scatter(40, reach=0.25),
    )


def geoid_errors_and_bars(model, field, marks):
    errors = model.predict(marks, "geoid_height", restore=True) - field.predict(
        marks, "geoid_height"
    )
    return rms(errors), rms(model.standard_deviation(marks, "geoid_height"))


def test_a_reference_fixes_the_long_waves_as_far_as_its_errors_say(region):
    field, data, marks = region
    reference = field.cut(max_degree=50)
    doubtful = replace(reference, sigma=np.full(reference.cilm.shape, 5e-9))
    trusted, doubted, alone = (
        geoid_errors_and_bars(gp.fit(data, reference=each).model, field, marks)
        for each in (reference, doubtful, None)
    )
    assert trusted[0] < 2 * trusted[1] < 0.6
    assert doubted[1] > 2 * trusted[1]
    assert alone[1] > 3
    assert alone[1] > alone[0] / 2


def test_height_anomalies_are_fitted_with_their_datum(region):
    field, data, marks = region
    levelled = field.predict(marks, "geoid_height") + 0.9
    levelled += np.random.default_rng(0).normal(0, 0.01, 40)
    heights = gp.Observations(marks, levelled, 0.01, "geoid_height")
    result = gp.fit([data, heights], reference=field.cut(max_degree=50))
    value, bar = result.offsets[1]
    assert abs(value - 0.9) < 3 * bar < 0.9
    predicted = result.model.predict(marks, "geoid_height", restore=True)
    assert rms(predicted + value - levelled) < 0.015


def test_height_anomalies_lead_before_more_deflections(region):
    field, data, marks = region
    north = field.predict(data.coordinates, "deflection_north")
    sets = [
        gp.Observations(
            [each[:80] for each in data.coordinates], north[:80], quantity="deflection_north"
        ),
        gp.Observations(marks, field.predict(marks, "geoid_height"), 0.01, "geoid_height"),
    ]
    model = gp.fit(sets).model
    assert model.level.quantity == "geoid_height"
    assert model.standard_deviation(marks, "geoid_height").max() < 1


@pytest.mark.parametrize(
    "damage",
    [
        {"leading_set": 7},
        {"sets_with_levels": [0, 0]},
        {"other_nuisance": [["a"]]},
        {"other_nuisance": [3]},
    ],
    ids=str,
)
def test_damaged_levels_in_a_file_are_refused(bouguer, tmp_path, damage):
    bouguer[2].save(path := tmp_path / "model.json")
    content = json.loads(path.read_text())
    content["uncertainty"] |= damage
    path.write_text(json.dumps(content))
    with pytest.raises(ValueError, match=r"model\.json.*(leading_set|two levels|other_nuisance)"):
        gp.load_model(path)
