"""The fit without settings on data from orbit, beside Tikhonov. Arguments pick tables."""

import warnings
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import cycle

import numpy as np

import geopursuit as gp
from geopursuit._simulation import add_noise, shipped_egm2008
from geopursuit._support.arrays import Array
from harness import THREADS, Rows, chosen, percent, report, timed
from problems import (
    AVAILABLE,
    CONTRIVED,
    DATA,
    GROUND,
    RADIUS,
    Problem,
    data_file,
    gradients,
    load,
    satellite_at,
    simulate,
    whole_egm2008,
    with_white_noise,
)
from unseen import power_law

NEW_SEED = 2028  # No constant was chosen on its problems.


def best_tikhonov(problem: Problem) -> float:
    """At the lambda that the truth would choose."""
    automatic = problem.run("tikhonov").result.regularization
    return min(
        problem.run("tikhonov", regularization=automatic * 2**step, max_iterations=100).error
        for step in np.arange(-3, 2.1, 0.5)
    )


@cache
def real_fields() -> dict[str, gp.Harmonics]:
    fields = {"EGM2008": shipped_egm2008()}
    if DATA:
        fields["Mars"] = gp.read_harmonics(DATA / "formats/gmm3_120_sha.tab").cut(3)
        months = sorted((DATA / "grace/csr_rl05").iterdir())
        change = gp.read_harmonics(months[3]) - gp.read_harmonics(months[-4])
        fields["GRACE"] = change.cut(3).smooth(cubic=5)
    return fields


def other_problems() -> Iterator[tuple[str, Problem]]:
    fields = real_fields()
    cases = [
        ("EGM2008", 500, 0.05),
        ("EGM2008", 500, 0.005),
        ("EGM2008", 500, 0.2),
        ("EGM2008", 250, 0.05),
        ("EGM2008", 1000, 0.02),
    ]
    if DATA:
        cases += [
            ("Mars", 400, 0.05),
            ("Mars", 250, 0.2),
            ("Mars", 500, 0.01),
            ("GRACE", 450, 0.005),
            ("GRACE", 300, 0.2),
        ]
    for seed, (name, height, noise) in enumerate(cases, 1):
        points = gp.reuter_grid(100, fields[name].radius + 1e3 * height)
        yield (
            f"{name}, {height} km, {100 * noise:g} % noise",
            simulate(fields[name], points, noise, seed),
        )


def new_problems(seed: int = NEW_SEED) -> Iterator[tuple[str, Problem]]:
    """Ten at random: the field, the points, the height, the quantity and the noise."""
    random = np.random.default_rng(seed)
    fields = real_fields() | {"a power law": power_law(random.uniform(1.8, 2.4), random)}
    for index, name in zip(range(10), cycle(fields)):
        field, height = fields[name], round(random.uniform(200, 700), -1)
        points = gp.reuter_grid(random.integers(70, 120), field.radius + 1e3 * height)
        if is_scattered := random.random() < 0.5:
            sines, count = random.uniform(-1, 1, points[0].size), points[0].size
            points = (random.uniform(0, 360, count), np.degrees(np.arcsin(sines)), points[2])
        noise = float(random.choice([0.01, 0.02, 0.05, 0.1, 0.2]))
        quantity = str(random.choice(["potential", "potential", "gravity_disturbance"]))
        is_white = quantity != "potential" or random.random() < 0.5
        label = f"{name}, {height:g} km, {'scattered' if is_scattered else 'grid'}, {quantity}"
        label += f", {100 * noise:g} % {'white ' * is_white}noise"
        if is_white:
            yield label, with_white_noise(field, points, noise, seed + index, quantity)
        else:
            yield label, simulate(field, points, noise, seed + index)


def beside_tikhonov(problems: Iterable[tuple[str, Problem]]) -> Rows:
    ratios = []
    for label, problem in problems:
        run, best = problem.run(), best_tikhonov(problem)
        model, has_bars = run.result.model, run.result.method == "collocation"
        ratios.append(run.error / best)
        yield (
            *(label, len(model), percent(run.error), percent(best), f"{ratios[-1]:.3f}"),
            *(
                f"{100 * problem.within_bars(model):.0f} %" if has_bars else "",
                f"{run.seconds:.1f} s",
            ),
        )
    yield "median, and largest", "", "", "", f"{np.median(ratios):.3f}, {max(ratios):.3f}", "", ""


def global_fields() -> Rows:
    named = [(name, load(name)) for name in AVAILABLE]
    return beside_tikhonov([*named, *other_problems(), *new_problems()])


def mars() -> Rows:
    field = real_fields()["Mars"]
    points = gp.reuter_grid(100, field.radius + 300e3)
    yield from list(
        beside_tikhonov(
            [
                ("Mars, 300 km, 5 % noise", simulate(field, points)),
                ("Mars, 300 km, 5 % white noise", with_white_noise(field, points)),
            ]
        )
    )[:-1]


def power_laws() -> Rows:
    """Fields that are equally rough everywhere, so that a map has nothing to gain."""
    random = np.random.default_rng(NEW_SEED + 1)

    def draw(seed: int) -> tuple[str, Problem]:
        slope, height = random.uniform(1.8, 2.4), random.uniform(200, 700)
        noise, points = random.choice([0.01, 0.05, 0.2]), gp.reuter_grid(100, RADIUS + 1e3 * height)
        label = f"slope {slope:.1f}, {height:.0f} km, {100 * noise:g} % white noise"
        return label, with_white_noise(power_law(slope, random), points, noise, seed)

    return beside_tikhonov(map(draw, range(12)))


def few_sources(draws: int = 12, gamma: int = 100) -> Rows:
    points = gp.reuter_grid(gamma, RADIUS + 500e3)
    runs = [simulate(CONTRIVED, points, seed=100 + draw).run() for draw in range(draws)]
    wanted = sorted(atom.family for atom in CONTRIVED.atoms)
    found = sum(sorted(atom.family for atom in run.result.model.atoms) == wanted for run in runs)
    yield len(runs), found, percent(max(run.error for run in runs))


def grace_fo_day() -> tuple[gp.Observations, gp.Harmonics, gp.Harmonics]:
    """Differences of the potential between the two satellites, their reference and their field."""
    places = np.loadtxt(data_file("orbits/grace_fo_2021-07-17.csv"), delimiter=",", skiprows=1).T
    truth = whole_egm2008()
    reference = gp.read_harmonics(data_file("formats/JGM3.gfc")).cut(max_degree=15)
    first, second, quantity = tuple(places[:3]), tuple(places[3:]), "potential_difference"
    clean = truth.predict(first, quantity, second=second)
    values = add_noise(clean, np.random.default_rng(0), 0, 0.01)
    return gp.Observations(first, values, 0.01, quantity, second=second), reference, truth


def one_day() -> Rows:
    data, reference, truth = grace_fo_day()
    for method in ("auto", "tikhonov"):
        result, seconds = timed(gp.fit, data, method, reference=reference, threads=THREADS)
        errors = result.model.predict(GROUND, "geoid_height", restore=True)
        errors -= truth.predict(GROUND, "geoid_height")
        bars = result.model.standard_deviation(GROUND, "geoid_height") if method == "auto" else None
        held = "" if bars is None else f"{100 * np.mean(np.abs(errors) < 1.96 * bars):.0f} %"
        yield f"`{method}`", f"{errors.std():.2f} m", held, f"{seconds:.0f} s"


def polar_gap(problem: Problem) -> Rows:
    model = problem.run().result.model
    errors, bars = model.predict(GROUND) - problem.truth, model.standard_deviation(GROUND)
    for label, is_in in (
        ("under the orbit", abs(GROUND[1]) < 80),
        ("in the gaps", abs(GROUND[1]) > 85),
    ):
        sizes = (f"{np.sqrt(np.mean(each[is_in] ** 2)):.1f}" for each in (errors, bars))
        yield label, *sizes, f"{100 * np.mean(np.abs(errors[is_in]) < 1.96 * bars[is_in]):.0f} %"


def noisy_tracks(
    days: float = 30, step: float = 10, height: float = 480e3
) -> Iterator[tuple[str, Problem]]:
    """Differences over 220 km, a step of seconds apart, with a twentieth missing in 40 gaps."""
    random, field = np.random.default_rng(0), shipped_egm2008()
    seconds = np.arange(0, days * 86400, step, dtype=float)
    white = random.standard_normal(seconds.size)
    frequencies = np.fft.rfftfreq(seconds.size, step)

    def coloured(knee: float, power: float) -> Array:
        """White above the knee, and rising below it down to 0.3 mHz."""
        rise = (knee / np.hypot(frequencies, 3e-4)) ** power
        return np.fft.irfft(np.fft.rfft(white) * np.hypot(1, rise))

    kept = np.ones(seconds.size, bool)
    for start in random.integers(0, seconds.size, 40):
        kept[start : start + random.integers(1, 2 + seconds.size // 400)] = False
    first, second = (satellite_at(seconds[kept] + lead, height=height) for lead in (0, 29))
    clean = field.predict(first, "potential_difference", second=second)
    for label, noise, share in (
        ("5 %, white", white, 0.05),
        ("5 %, 1/f below 10 mHz", coloured(0.01, 1), 0.05),
        ("20 %, 1/f² below 4 mHz", coloured(0.004, 2), 0.2),
    ):
        values = clean + share * clean.std() * noise[kept] / noise.std()
        for time in (None, seconds[kept]):
            data = gp.Observations(
                first, values, None, "potential_difference", second=second, time=time
            )
            yield label, Problem(data, field.predict(GROUND))


def along_track(
    problems: Iterable[tuple[str, Problem]],
) -> Rows:
    for label, problem in problems:
        run = problem.run()
        yield (
            *(label, "no" if problem.data.time is None else "yes", percent(run.error)),
            *(f"{100 * problem.within_bars(run.result.model):.0f} %", f"{run.seconds:.0f} s"),
        )


BESIDE = ["data", "atoms", "error", "best Tikhonov", "ratio", "within the bars", "time"]
TABLES = {
    "automatic": (BESIDE, global_fields),
    "power_laws": (BESIDE, power_laws),
    "few_sources": (["noise draws", "with the six atoms", "largest error"], few_sources),
    "polar_gap": (
        ["place", "error", "error bars", "within the bars"],
        lambda: polar_gap(gradients()),
    ),
    "along_track": (
        ["noise", "times", "error", "within the bars", "time"],
        lambda: along_track(noisy_tracks()),
    ),
}
if DATA:
    TABLES["mars"] = BESIDE, mars
    TABLES["one_day"] = ["method", "error of the geoid", "within the bars", "time"], one_day

if __name__ == "__main__":
    warnings.filterwarnings("ignore", "by its reference_radius")
    for name in chosen(TABLES):
        header, rows = TABLES[name]
        report(name, header, rows())
