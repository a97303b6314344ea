import math
import os
import sys

import pytest

import geopursuit as gp
from building import load_probes
from samples import GROUND, SOURCES, run_python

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


two_processors = pytest.mark.skipif(
    sys.platform != "linux" or os.cpu_count() < 2, reason="needs two processors, and /proc"
)


@two_processors
def test_threads_do_not_share_the_place_that_openmp_pins_a_host_to(child_environment):
    script = """
import os
everywhere = os.sched_getaffinity(0)
import geopursuit as gp
os.sched_setaffinity(0, {min(everywhere)})
before, seen = set(os.listdir("/proc/self/task")), []
def look(step):
    threads = set(os.listdir("/proc/self/task")) - before
    seen.extend(os.sched_getaffinity(int(each)) for each in threads)
points = gp.reuter_grid(60, 7e6)
data = gp.Observations(points, points[1] ** 2 + points[0])
gp.fit(data, "lrfmp", regularization=1e-6, max_iterations=20, threads=2, callback=look)
assert seen[-1] <= everywhere - {min(everywhere)}, seen
"""
    binding = {"OMP_PROC_BIND": "true", "OMP_PLACES": "threads"}
    run_python("-c", script, env=child_environment | binding)


@two_processors
def test_each_computation_takes_the_threads_that_it_is_given(child_environment):
    # OpenMP keeps its threads until a fork, so they can be counted afterwards.
    script = """
import os
import numpy as np
import geopursuit as gp
from samples import GROUND, SOURCES, dense_data

model, field = gp.fit(dense_data(10), "collocation").model, SOURCES.to_harmonics(12)
count = lambda: len(os.listdir("/proc/self/task"))
for call in [
    lambda threads: model.predict(GROUND, threads=threads),
    lambda threads: model.standard_deviation(GROUND, threads=threads),
    lambda threads: model.grid(10, threads=threads).values,
    lambda threads: model.grid(10, standard_deviation=True, threads=threads).values,
    lambda threads: model.to_harmonics(20, threads=threads).cilm,
    lambda threads: model.compress(0.3, threads=threads).coefficients,
    lambda threads: field.predict(GROUND, threads=threads),
    lambda threads: field.grid(10, threads=threads).values,
    lambda threads: field.compress(0.3, threads=threads).coefficients,
]:
    if os.fork() == 0:
        alone, one = call(1), count()
        together, three = call(3), count()
        print(one, three, np.array_equal(alone, together), flush=True)
        os._exit(0)
    os.wait()
"""
    printed = run_python("-c", script, env=child_environment | {"OPENBLAS_NUM_THREADS": "1"})
    assert printed.splitlines() == ["1 3 True"] * 9


@two_processors
def test_a_call_runs_on_when_the_system_refuses_threads(child_environment):
    script = """
import os, resource
from samples import GROUND, SOURCES
alone = SOURCES.predict(GROUND, threads=1)
used = int(open("/proc/self/statm").read().split()[0]) * os.sysconf("SC_PAGESIZE")
resource.setrlimit(resource.RLIMIT_AS, (used + 2**22,) * 2)  # Too little for a thread's stack.
print((SOURCES.predict(GROUND, threads=2) == alone).all(), len(os.listdir("/proc/self/task")))
"""
    printed = run_python("-c", script, env=child_environment | {"OPENBLAS_NUM_THREADS": "1"})
    assert printed.split() == ["True", "1"]


@two_processors
def test_a_child_computes_after_the_parent_has_used_only_its_own_openmp(child_environment):
    script = """
import ctypes, os, signal
from samples import GROUND, SOURCES
openmp = ctypes.CDLL(next(line.split()[-1] for line in open("/proc/self/maps") if "omp.so" in line))
openmp.GOMP_parallel(ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda _: None), None, 2, 0)
if os.fork() == 0:
    signal.alarm(30)
    SOURCES.predict(GROUND, threads=2)
    os._exit(0)
print(os.wait()[1])
"""
    assert run_python("-c", script, env=child_environment).strip() == "0"


def test_a_negative_thread_count_is_refused():
    with pytest.raises(ValueError, match="threads is -1"):
        SOURCES.predict(GROUND, threads=-1)


def test_a_subclass_need_not_know_of_threads():
    class Doubled(gp.Model):
        def predict(self, coordinates, quantity="potential", *, second=None, restore=False):
            return 2 * super().predict(coordinates, quantity, second=second, restore=restore)

    assert (Doubled(SOURCES.atoms, SOURCES.coefficients).grid(30) == 2 * SOURCES.grid(30)).all()
