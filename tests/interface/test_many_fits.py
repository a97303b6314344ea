import csv
import json
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import distributed
import numpy as np
import pytest

import geopursuit as gp
from geopursuit._cli.series import _outcomes
from geopursuit._files.tables import write_points
from samples import SOURCES, die_once, observe, scattered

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
    rows = list(csv.DictReader(Path("out/series.csv").read_text().splitlines()))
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
