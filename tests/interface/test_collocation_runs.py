"""Watching, stopping, resuming and keeping a fit by collocation."""

import copy
import json
import pickle
import signal

import numpy as np
import pytest

import geopursuit as gp
from oracles import relative_error
from samples import SOURCES, earth, memory_needed
from surveys import GRAVITY, Landscape, beside

POINTS = Landscape(seed=1).scatter(20)


@pytest.fixture(scope="module")
def data():
    land = Landscape()
    return land.observe(land.scatter(150), 1.0)


@pytest.fixture(scope="module")
def whole(data):
    return gp.fit(data)


def assert_same(model, other):
    assert model == other
    for quantity in (GRAVITY, "potential_difference"):
        second = beside(POINTS, quantity)
        bars = (each.standard_deviation(POINTS, quantity, second=second) for each in (model, other))
        assert np.array_equal(*bars)


def test_the_callback_sees_the_learning_and_then_the_solver(data):
    steps = []
    result = gp.fit(data, callback=steps.append)
    assert tuple(steps) == result.history
    assert [step.iteration for step in steps] == list(range(1, result.model.iterations + 1))
    counts = [step.atom_count for step in steps]
    assert (counts, set(counts)) == (sorted(counts), {0, len(result.model)})
    expected = relative_error(result.model.predict(data.coordinates, GRAVITY), data.values)
    assert steps[-1].data_error == result.data_error == pytest.approx(expected, rel=1e-2)


def test_a_stop_while_learning_leaves_no_atoms_and_spares_the_checkpoint(data, tmp_path):
    SOURCES.save(tmp_path / "saved.json")
    result = gp.fit(data, callback=lambda step: True, checkpoint=tmp_path / "saved.json")
    assert (result.stop_reason, len(result.model), len(result.history)) == ("callback", 0, 1)
    assert gp.load_model(tmp_path / "saved.json") == SOURCES


@pytest.mark.parametrize("is_solving", [False, True])
def test_ctrl_c_keeps_the_model_so_far(data, whole, is_solving):
    def press(step):
        if bool(step.atom_count) == is_solving:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(gp.FitInterrupted) as stop:
        gp.fit(data, callback=press)
    result = stop.value.result
    assert (result.stop_reason, result.method) == ("interrupted", "collocation")
    assert len(result.model) == (len(whole.model) if is_solving else 0)


def test_a_checkpoint_resumes_to_the_same_field_with_its_reference(data, tmp_path):
    def crash(step):
        if step.atom_count:
            raise OSError("the power failed")

    path = tmp_path / "saved.json"
    with pytest.raises(OSError, match="power"):
        gp.fit(data, reference=earth(20), callback=crash, checkpoint=path, checkpoint_seconds=0)
    saved = gp.load_model(path)
    assert saved.standard_deviation(POINTS, GRAVITY).min() > 0
    resumed, straight = gp.fit(data, initial=saved), gp.fit(data, reference=earth(20))
    assert resumed.method == "collocation"
    assert np.array_equal(
        *(each.model.predict(POINTS, restore=True) for each in (resumed, straight))
    )


def test_too_little_memory_is_refused_before_the_work(data):
    steps = []
    with pytest.raises(MemoryError, match="needs about"):
        gp.fit(data, memory_limit=1e5, callback=steps.append)
    assert steps == []


def test_the_atoms_are_refused_before_they_outgrow_the_memory(data):
    needed = memory_needed(data)
    with pytest.raises(MemoryError, match=r"the \d+ atoms of this fit need"):
        gp.fit(data, memory_limit=needed)


def test_the_result_does_not_depend_on_the_threads():
    land = Landscape()
    sets = [land.observe(land.scatter(300), 1.0), land.observe(land.scatter(100, 3000), 2.0)]
    one, three = (gp.fit(sets, threads=threads) for threads in (1, 3))
    assert (one.history, one.noise, one.outliers) == (three.history, three.noise, three.outliers)
    assert_same(one.model, three.model)


def test_files_pickles_and_copies_keep_the_error_bars_exactly(whole, tmp_path):
    whole.model.save(tmp_path / "model.json")
    assert json.loads((tmp_path / "model.json").read_text())["version"] == 3
    assert_same(gp.load_model(tmp_path / "model.json"), whole.model)
    assert_same(pickle.loads(pickle.dumps(whole)).model, whole.model)
    assert_same(copy.copy(whole.model), whole.model)


def test_the_same_atoms_without_error_bars_stay_version_1_and_say_what_gives_them(whole, tmp_path):
    bare = gp.Model(whole.model.atoms, whole.model.coefficients, whole.model.reference_radius)
    bare.save(tmp_path / "model.json")
    assert json.loads((tmp_path / "model.json").read_text())["version"] == 1
    with pytest.raises(ValueError, match=r"no error bars.*'collocation' gives them"):
        bare.standard_deviation(POINTS)


def test_the_error_bars_have_the_shape_of_the_points_and_ignore_their_company(whole):
    grid = POINTS[0][:3, None], POINTS[1][:4], POINTS[2].max()
    bars = whole.model.standard_deviation(grid, GRAVITY)
    assert bars.shape == (3, 4)
    alone = whole.model.standard_deviation((POINTS[0][2], POINTS[1][1], grid[2]), GRAVITY)
    assert alone == pytest.approx(bars[2, 1], rel=1e-9)
    assert whole.model.standard_deviation(([], [], [])).shape == (0,)
