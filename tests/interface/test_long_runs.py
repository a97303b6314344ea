import faulthandler
import multiprocessing
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import geopursuit as gp
from geopursuit._files.tables.output import write_points
from geopursuit._support.progress import ProgressBar
from oracles import RADIUS, relative_error
from samples import dense_data, earth, observe, run_python, scattered, start_python
from surveys import GRAVITY, Landscape

SHORT = {"method": "lrfmp", "regularization": 1e-4, "noise_level": 0, "max_iterations": 20}
ENDLESS = {"regularization": 1e-12, "noise_level": 0, "max_iterations": 10**4}


@pytest.fixture(scope="module")
def regional_data():
    """On these, no method converges soon."""
    longitude, latitude, radius = scattered(6000, low=0, high=1e4)
    return observe(earth(), (longitude / 4, latitude / 3, radius), noise=0.05)


@pytest.fixture
def points_file(tmp_path):
    write_points(
        tmp_path / "points.csv", dense_data().coordinates, None, {"value": dense_data().values}
    )
    return tmp_path / "points.csv"


def wait_for(condition, process):
    for _ in range(6000):
        if condition():
            return
        assert process.poll() is None, process.communicate()
        time.sleep(0.01)
    pytest.fail("the process never got there")


@pytest.mark.parametrize(
    "options",
    [
        {"method": "rfmp", "dictionary": gp.Dictionary.starting()},
        {"method": "rofmp", "dictionary": gp.Dictionary.starting()},
        {"method": "lrfmp"},
        {"method": "lrofmp", "search": "direct", "direct_evaluations": 10**5},
        {"method": "sliding"},
        {"method": "sliding", "regularization": "auto"},
        {"method": "tikhonov"},
    ],
    ids=lambda options: options["method"],
)
def test_ctrl_c_stops_any_method_within_two_seconds(options, regional_data):
    sent = []

    def press():
        # The processor time of this thread, so that a busy machine does not count.
        sent.append(time.clock_gettime(clock))
        signal.raise_signal(signal.SIGINT)

    clock = time.pthread_getcpuclockid(threading.get_ident())
    timer = threading.Timer(1.0, press)
    timer.start()
    # A fit that misses the signal would run for hours, so it ends the tests with a traceback.
    faulthandler.dump_traceback_later(120, exit=True, file=sys.__stderr__)
    try:
        with pytest.raises(KeyboardInterrupt) as stop:
            gp.fit(regional_data, **(ENDLESS | options))
    finally:
        timer.cancel()
        faulthandler.cancel_dump_traceback_later()
    assert time.clock_gettime(clock) - sent[0] < 2
    result = stop.value.result
    error = relative_error(result.model.predict(regional_data.coordinates), regional_data.values)
    assert result.stop_reason == "interrupted"
    assert result.data_error == pytest.approx(error, rel=1e-5)


def test_ctrl_c_within_a_callback_keeps_the_model():
    def press(step):
        if step.iteration == 3:
            raise KeyboardInterrupt

    with pytest.raises(gp.FitInterrupted) as stop:
        gp.fit(dense_data(), callback=press, **SHORT)
    assert stop.value.result.model.iterations == 3


def endless_command(points_file, *flags):
    folder = points_file.parent
    line = "-m geopursuit fit points.csv -o model.json --method lrfmp"
    line += " --regularization 1e-4 --noise-level 0"
    saving = ["--checkpoint", "saved.json", "--checkpoint-seconds", "0"]
    return start_python(*line.split(), *saving, *flags, cwd=folder)


def test_the_command_line_saves_the_model_on_ctrl_c(points_file):
    with endless_command(points_file, "--max-iterations", 10**6) as process:
        wait_for(points_file.with_name("saved.json").exists, process)
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "Traceback" not in errors
    assert "interrupted" in output
    assert len(gp.load_model(points_file.with_name("model.json"))) > 0


def test_a_killed_run_resumes_from_its_checkpoint(points_file):
    saved = points_file.with_name("saved.json")
    with endless_command(points_file, "--max-iterations", 10**6) as process:
        wait_for(lambda: saved.exists() and gp.load_model(saved).iterations > 5, process)
        process.kill()
    before = gp.load_model(saved)
    with endless_command(
        points_file, "--resume", "--max-iterations", before.iterations + 4
    ) as process:
        process.communicate(timeout=60)
    after = gp.load_model(points_file.with_name("model.json"))
    assert (after.iterations, after.atoms[: len(before)]) == (before.iterations + 4, before.atoms)


@pytest.mark.parametrize("thing", ["gp.Model(atoms, range(len(atoms)))", "atoms", "earth(40)"])
def test_a_kill_during_a_write_leaves_the_earlier_file(thing, tmp_path, child_environment):
    (tmp_path / "file").write_text("earlier")
    # The system kills a process at the very write that passes its file size limit.
    program = f"""
import resource, signal, geopursuit as gp
from samples import earth
atoms = gp.Dictionary.starting()
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (10000, 10000))
({thing}).save("file")
"""
    with start_python("-B", "-c", program, cwd=tmp_path, env=child_environment) as process:
        process.communicate(timeout=60)
    assert process.returncode == -signal.SIGXFSZ
    assert (tmp_path / "file").read_text() == "earlier"


def test_an_unwritable_output_is_reported_before_the_fit(command, points_file, monkeypatch):
    with pytest.raises(FileNotFoundError):
        gp.fit(dense_data(), checkpoint="absent/saved.json", callback=pytest.fail, **SHORT)
    monkeypatch.setattr(gp._core, "fit", pytest.fail)
    assert "absent/model.json" in command(f"fit {points_file} -o absent/model.json", 2).err


def test_a_fit_too_large_for_memory_is_refused_with_its_estimate():
    with pytest.raises(MemoryError, match=r"needs about \d+ MB.*only 1 MB"):
        gp.fit(dense_data(), memory_limit=1e6)
    many = gp.Observations((0, np.linspace(-90, 90, 10**6), RADIUS), np.ones(10**6))
    with pytest.raises(MemoryError, match=r"needs about \d{8} MB"):
        gp.fit(many, "lrofmp", restart=10**6, max_iterations=10**6)


def test_python_runs_on_during_a_fit(child_environment):
    # Were the GIL held, the main thread would never wake to end the process.
    program = f"""
import os, threading, time, geopursuit as gp
from samples import *
options = {ENDLESS} | dict(method="lrfmp", search="direct", max_iterations=10**6)
fit = threading.Thread(target=gp.fit, args=[dense_data()], kwargs=options)
fit.start()
time.sleep(1)
os._exit(0 if fit.is_alive() else 1)
"""
    assert run_python("-c", program, env=child_environment) == ""


def test_two_fits_run_in_two_threads_at_once():
    meeting = threading.Barrier(2, timeout=60)
    with ThreadPoolExecutor(2) as pool:
        fits = [
            pool.submit(gp.fit, dense_data(), callback=lambda _: meeting.wait(), **SHORT)
            for _ in range(2)
        ]
    assert fits[0].result() == fits[1].result() == gp.fit(dense_data(), **SHORT)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_fits_after_the_parent_used_threads():
    expected = gp.fit(dense_data(), threads=2, **SHORT)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(gp.fit, [dense_data()], SHORT | {"threads": 2}).get(60) == expected


def test_an_exception_in_a_callback_arrives_unchanged():
    thrown = LookupError("mine")

    def throw(_):
        raise thrown

    with pytest.raises(LookupError) as caught:
        gp.fit(dense_data(), callback=throw, **SHORT)
    assert caught.value is thrown


def test_a_callback_sees_each_step_and_may_stop(capsys):
    seen = []
    result = gp.fit(
        dense_data(),
        callback=lambda step: seen.append(step) or len(seen) == 4,
        progress=True,
        **SHORT,
    )
    assert (result.stop_reason, result.history) == ("callback", tuple(seen))
    assert "fitting" in capsys.readouterr().err


def survey_data():
    land = Landscape()
    points = land.scatter(400)
    return gp.Observations(points, land.truth(points), quantity=GRAVITY)


@pytest.mark.parametrize(
    ("data", "options"),
    [(dense_data, SHORT), (dense_data, {"method": "collocation"}), (survey_data, {})],
)
def test_the_progress_rises_in_steps_to_the_end(data, options, progress_shares):
    gp.fit(data(), progress=True, **options)
    steps = np.diff([0, *progress_shares])
    assert 0 <= steps.min() <= steps.max() < 0.5
    assert progress_shares[-1] == 1


def test_a_fit_without_steps_reports_its_end(progress_shares):
    gp.fit(dense_data(), "tikhonov", progress=True)
    assert progress_shares == [1]


def test_an_interrupt_within_the_bar_ends_the_fit(regional_data, monkeypatch):
    def interrupt(_, share):
        raise KeyboardInterrupt

    monkeypatch.setattr(ProgressBar, "advance", interrupt)
    with pytest.raises(gp.FitInterrupted):
        gp.fit(regional_data, "lrfmp", progress=True, **ENDLESS)


INTERRUPTED_SUBTRACTION = """
import signal
import numpy as np
import geopursuit as gp

random = np.random.default_rng(0)
reference = gp.Harmonics(random.normal(0, 1e-12, (2, 2001, 2001)))
points = (*random.uniform(-60, 60, (2, 120)), 7e6)
data = gp.Observations(points, random.normal(size=120), quantity="gravity_disturbance")
signal.signal(signal.SIGALRM, signal.default_int_handler)
for delay in (0.02, 0.05, 0.1, 0.2):
    signal.setitimer(signal.ITIMER_REAL, delay)
    try:
        while True:
            gp.fit([data] * 20, "tikhonov", reference=reference, regularization=1, threads=1)
    except KeyboardInterrupt:
        print("interrupted")
"""


def test_ctrl_c_while_the_reference_is_subtracted_frees_nothing_twice():
    assert run_python("-c", INTERRUPTED_SUBTRACTION).split() == ["interrupted"] * 4
