import json
import multiprocessing
import os
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import distributed
import numpy as np
import pytest

import geopursuit as gp
from geopursuit._cli import ledger
from geopursuit._cli.series import _outcomes
from geopursuit._files.tables.output import write_points
from samples import SOURCES, die_once, observe, rows_of, run_python, scattered

OPTIONS = {"method": "lrofmp", "regularization": 1e-5, "noise_level": 0, "max_iterations": 10}
FLAGS = "--method lrofmp --regularization 1e-5 --noise-level 0 --max-iterations 10 --json"
MONTHS = [observe(SOURCES, scattered(300, seed), noise=0.05, seed=seed) for seed in range(5)]


@pytest.fixture(scope="module")
def serial():
    return [gp.fit(month, **OPTIONS) for month in MONTHS]


@pytest.fixture(scope="module")
def cluster():
    settings = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with distributed.LocalCluster(**settings) as running:
        yield running


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "months").mkdir()
    for index, month in enumerate(MONTHS[:3]):
        write_points(
            tmp_path / f"months/2008-0{index + 1}.csv",
            month.coordinates,
            None,
            {"value": month.values},
        )
    (tmp_path / "basin.txt").write_text("20 10\n40 10\n40 30\n20 30\n")
    return tmp_path / "months"


def test_dask_gives_the_serial_results(cluster, serial):
    with distributed.Client(cluster) as client:
        assert gp.fit_many(MONTHS, client.get_executor(), **OPTIONS) == serial


def test_dask_gives_them_also_when_a_worker_is_killed(cluster, serial, tmp_path):
    kill = partial(die_once, tmp_path / "killed")
    with distributed.Client(cluster) as client:
        assert gp.fit_many(MONTHS, client.get_executor(), callback=kill, **OPTIONS) == serial
    assert (tmp_path / "killed").exists()


def test_local_processes_survive_the_death_of_one(serial, tmp_path):
    options = OPTIONS | {"callback": partial(die_once, tmp_path / "killed")}
    outcomes = dict(_outcomes([0, 1, 2], MONTHS.__getitem__, options, 2, None))
    assert [outcomes[index] for index in range(3)] == serial[:3]
    assert (tmp_path / "killed").exists()


@pytest.mark.parametrize("threaded", [False, True])
def test_one_bad_dataset_costs_the_others_nothing(serial, threaded):
    bad = gp.Observations((0, 0, 5e5), 1)
    with ThreadPoolExecutor(2) as pool, pytest.warns(UserWarning, match="dataset 1: it failed"):
        results = gp.fit_many([MONTHS[0], bad, MONTHS[1]], pool if threaded else None, **OPTIONS)
    assert results[::2] == serial[:2]
    assert isinstance(results[1], ValueError)


def test_workers_get_one_thread_each(monkeypatch):
    seen = []
    original = gp._core.fit
    monkeypatch.setattr(
        gp._core, "fit", lambda *call: seen.append(call[1]["threads"]) or original(*call)
    )
    with ThreadPoolExecutor(2) as pool:
        gp.fit_many(MONTHS[:2], pool, **OPTIONS)
    assert seen == [1, 1]


def test_series_reports_a_bad_month_and_skips_what_is_unchanged(command, folder, serial):
    def counts(extra="", status=0):
        summary = json.loads(
            command(f"series months -o out --basin basin.txt {FLAGS} {extra}", status).out
        )
        return summary["fitted"], summary["skipped"], summary["failed"]

    (folder / "2008-04.csv").write_text("lon,lat,radius,value\n0,95,7e6,1\n")
    assert counts(status=2) == (3, 0, 1)
    rows = rows_of("out/series.csv")
    expected = [result.model.mean_over("basin.txt", "water_height") for result in serial[:3]]
    assert np.allclose([float(row["water_height"]) for row in rows[:3]], expected)
    assert [(row["date"], row["status"]) for row in rows[2:]] == [
        ("2008-03-16", "fitted"),
        ("2008-04-16", "failed"),
    ]

    (folder / "2008-04.csv").write_bytes((folder / "2008-01.csv").read_bytes())
    (folder / "2008-02.csv").write_bytes((folder / "2008-01.csv").read_bytes())
    Path("out/2008-03.json").write_text("{")
    assert counts() == (3, 1, 0)
    assert counts() == (0, 4, 0)
    assert counts("--restart 3") == (4, 0, 0)


def test_series_on_a_dask_cluster(command, folder, cluster, serial):
    command(f"series months -o out --scheduler {cluster.scheduler_address} {FLAGS}")
    assert gp.load_model("out/2008-02.json") == serial[1].model


class Fatal:
    """Ends the process that unpickles it."""

    def __reduce__(self):
        return os._exit, (1,)


def forked_pool(kind=ProcessPoolExecutor):
    return kind(2, multiprocessing.get_context("fork"))


def test_only_the_fit_that_kills_its_worker_fails(serial):
    datasets = [Fatal(), *MONTHS[:4], Fatal(), MONTHS[4]]
    with forked_pool() as pool, pytest.warns(UserWarning, match="its worker died"):
        results = gp.fit_many(iter(datasets), pool, **OPTIONS)
    assert [*results[1:5], results[6]] == serial
    assert all(isinstance(results[index], BrokenExecutor) for index in (0, 5))


def test_a_pool_that_cannot_be_replaced_answers_for_every_fit():
    class Special(ProcessPoolExecutor):
        pass

    with forked_pool(Special) as pool, pytest.warns(UserWarning, match="terminated abruptly"):
        results = gp.fit_many([Fatal()] * 4 + MONTHS, pool, **OPTIONS)
    assert [isinstance(result, BrokenExecutor) for result in results] == [True] * 9


def test_a_lost_scheduler_is_named():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": False}
    with (
        distributed.LocalCluster(n_workers=0, protocol="tcp", **settings) as idle,
        distributed.Client(idle.scheduler_address, timeout=1) as client,
    ):

        def datasets():
            yield MONTHS[0]
            idle.close()
            yield from MONTHS[1:]

        lost = f"scheduler at {idle.scheduler_address} was lost"
        with pytest.warns(UserWarning, match=lost):
            results = gp.fit_many(datasets(), client.get_executor(), **OPTIONS)
    assert [lost in str(result) for result in results] == [True] * 5


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="the system does not bind")
def test_bound_threads_leave_the_workers_all_cores():
    script = """
import os
before = os.sched_getaffinity(0)
from geopursuit._cli.workers import local_processes
assert os.sched_getaffinity(0) == before
with local_processes(1) as pool:
    assert pool.submit(os.sched_getaffinity, 0).result() == before
    assert pool.submit(os.getenv, "OMP_PLACES").result() is None
"""
    run_python("-c", script, env=os.environ | {"OMP_PROC_BIND": "true", "OMP_PLACES": "threads"})


@pytest.mark.parametrize(("quota", "expected"), [(0.5, 1), (2.5, 3), (np.inf, 8)])
def test_a_quota_limits_the_workers(monkeypatch, quota, expected):
    monkeypatch.setattr(gp._processors, "PROCESSORS_AT_START", set(range(8)))
    monkeypatch.setattr(gp._core, "granted_processors", lambda: quota)
    assert gp._processors.usable_processors() == expected


def test_the_ledger_outlasts_a_release_with_more_flags(folder, serial, tmp_path, monkeypatch):
    month, flags = folder / "2008-01.csv", dict.fromkeys(["dictionary", "reference", "initial"])
    first = ledger.Ledger(tmp_path, flags | {"iterative": False})
    assert not first.finished(month)
    first.store(month, serial[0], "potential")
    monkeypatch.setattr(ledger, "version", lambda name: "9.0")
    assert ledger.Ledger(tmp_path, flags | {"a": None, "b": False, "c": ()}).finished(month)
    for value in (True, 0):
        assert not ledger.Ledger(tmp_path, flags | {"a": value}).finished(month)
