import pickle
import sys

import pytest

import geopursuit as gp
from building import ROOT, built_tree, run
from geopursuit import _core
from oracles import ONE_OF_EACH, relative_error
from samples import SOURCES, dense_data, earth, observe, run_python, scattered

EVERY_LOOP = """
import pickle, sys
import geopursuit as gp
from oracles import OBSERVED, ONE_OF_EACH
from samples import *

model = gp.Model(ONE_OF_EACH, [1, 2, 3, 4])
results = [observe(model, scattered(700), quantity).values for quantity in OBSERVED]
results.append(earth(30).predict(scattered(20000)))
for method in ("lrofmp", "tikhonov"):
    steps = 8 if method == "lrofmp" else 100
    fit = gp.fit(dense_data(), method, regularization=1e-4, noise_level=0, max_iterations=steps)
    results.append(fit.model.predict(GROUND))
fit = gp.fit(observe(SOURCES, scattered(700), noise=0.01), regularization=1e-7)
results.append(fit.model.predict(GROUND))
pickle.dump((gp._core.USES_AVX2, results), open(sys.argv[1], "wb"))
"""


@pytest.mark.skipif(not _core.USES_AVX2, reason="only the baseline path runs here")
def test_the_vector_path_matches_the_baseline(tmp_path, child_environment):
    runs = {}
    for setting in "01":
        path = tmp_path / setting
        run_python("-c", EVERY_LOOP, path, env=child_environment | {"GEOPURSUIT_AVX2": setting})
        uses_avx2, runs[setting] = pickle.loads(path.read_bytes())
        assert uses_avx2 == (setting == "1")
    errors = [relative_error(*pair) for pair in zip(*runs.values(), strict=True)]
    assert max(errors[:6]) < 1e-13
    assert max(errors[6:8]) < 1e-7
    assert errors[8] < 1e-3  # Slides end at a tolerance.


LAYOUTS = {
    "rings": dense_data,
    "scattered": lambda: observe(
        earth(),
        scattered(2500, low=900e3, high=950e3),
        "potential_difference",
        0.05,
        with_sigma=True,
    ),
    # The gridded transform, sampled rows, and threads that share the rows of one candidate.
    "many scattered": lambda: observe(SOURCES, scattered(55000, low=900e3, high=950e3), noise=0.2),
}


@pytest.mark.parametrize("method", ["rofmp", "lrfmp", "lrofmp", "sliding", "tikhonov"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_results_repeat_exactly_at_any_thread_count(method, layout):
    data = LAYOUTS[layout]()
    options = (
        {"dictionary": [*ONE_OF_EACH, *gp.Dictionary.starting()[:400]]} if method == "rofmp" else {}
    )
    if layout != "rings":
        options |= {"regularization": 1e-3, "noise_level": 0, "max_degree": 20}
    first, *others = (
        gp.fit(
            data, method, max_iterations=25 if layout == "rings" else 8, threads=threads, **options
        )
        for threads in (2, 2, 1, 3)
    )
    assert all(other == first for other in others)


@pytest.mark.skipif(sys.platform != "linux" or not _core.USES_AVX2, reason="reads x86-64 ELF")
def test_the_linker_cannot_take_avx2_code_for_the_baseline():
    archive = next(built_tree().rglob("libgeopursuit_avx2.a"))
    run(sys.executable, ROOT / ".ci/avx2_copies.py", archive)
