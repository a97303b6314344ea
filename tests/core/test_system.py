import math
import os
import sys

import pytest

from building import load_probes
from samples import run_python

JOB = "system.slice/slurmstepd.scope/job_1"
GROUPS = {
    "none": ("", {}, math.inf, math.inf),
    "container": ("0::/", {"memory.max": "5000", "cpu.max": "150000 100000"}, 5000, 1.5),
    "Slurm": (
        f"0::/{JOB}/step_0",
        {
            f"{JOB}/step_0/memory.max": "max",
            f"{JOB}/step_0/cpu.max": "max 100000",
            f"{JOB}/memory.max": "9000",
            f"{JOB}/memory.stat": "anon 1000\nfile 7000",
            "system.slice/memory.max": "20000",
            "system.slice/cpu.max": "400000 100000",
            "other.slice/memory.max": "10",
        },
        8000,
        4,
    ),
    "version 1": (
        "5:cpuset:/other\n4:memory:/slurm/job\n3:cpu,cpuacct:/slurm/job",
        {
            "memory/slurm/job/memory.limit_in_bytes": "7000",
            "memory/slurm/job/memory.stat": "rss 1\ntotal_rss 500",
            "cpu/slurm/job/cpu.cfs_quota_us": "-1",
            "cpu/slurm/job/cpu.cfs_period_us": "100000",
            "cpu/slurm/cpu.cfs_quota_us": "200000",
            "cpu/slurm/cpu.cfs_period_us": "100000",
        },
        6500,
        2,
    ),
}


@pytest.mark.parametrize("name", GROUPS)
def test_the_tightest_limit_of_all_enclosing_groups_counts(name, tmp_path):
    membership, files, memory, processors = GROUPS[name]
    contents = {f"sys/fs/cgroup/{path}": text for path, text in files.items()}
    for path, text in (contents | {"proc/self/cgroup": membership}).items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(text + "\n")
    assert load_probes().group_memory_bytes(tmp_path) == memory
    assert load_probes().group_processors(tmp_path) == processors


@pytest.mark.skipif(sys.platform != "linux" or os.cpu_count() < 2, reason="needs two processors")
def test_helpers_do_not_share_the_place_that_openmp_pins_a_host_to():
    script = """
import os
import geopursuit as gp
everywhere = os.sched_getaffinity(0)
os.sched_setaffinity(0, {min(everywhere)})
before, seen = set(os.listdir("/proc/self/task")), []
def look(step):
    threads = set(os.listdir("/proc/self/task")) - before
    seen.extend(os.sched_getaffinity(int(each)) for each in threads)
points = gp.reuter_grid(60, 7e6)
data = gp.Observations(points, points[1] ** 2 + points[0])
gp.fit(data, "lrfmp", regularization=1e-6, max_iterations=20, threads=2, callback=look)
assert seen[-1] == everywhere, seen
"""
    run_python("-c", script, env=os.environ | {"OMP_PROC_BIND": "true", "OMP_PLACES": "threads"})
