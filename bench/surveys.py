"""Collocation of surveys, with no settings, beside Harmonica and Verde. Arguments pick parts.

Gravity is in mGal, and an error is the root mean square at stations that the fit has not seen.
"""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

import geopursuit as gp
import stations
from geopursuit._support.arrays import Array
from harness import THREADS, Rows, isolated, peak_megabytes, percent, report_parts, timed
from stations import CASES, REDUCTIONS, SPLITS, Stations, Survey, rms, southern_africa

DEPTHS = (10e3, 20e3, 40e3)
DAMPINGS = (1, 10)
SPLINE_DAMPINGS = (1e-9, 1e-7, 1e-5, 1e-3, 0.1)
DEPTHS_BY_WIDTH = (0.01, 0.03, 0.1, 0.3, 1)
FOLD_DAMPINGS = (1e-5, 1e-3, 0.1, 10)
SIZES = (10_000, 100_000, 1_000_000)
BOOSTED_DEPTHS = (1e3, 2e3, 4e3, 8e3)
BOOSTED_DAMPINGS = (0.01, 0.1, 1, 10)


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    error: float
    size: int

    def cells(self) -> Sequence[str]:
        cost = f"{self.seconds:.1f} s", f"{self.megabytes:.0f} MB"
        return *cost, f"{self.error:.3f}", str(self.size)


def collocate(survey: Survey, **options: Any) -> gp.FitResult:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "set 0 is taken to")
        return gp.fit(survey.fitted.observations(), threads=THREADS, **options)


@cache
def africa_fit(split: str, reduction: str) -> gp.FitResult:
    return collocate(southern_africa(split, reduction))


def measure_ours(survey: Survey, **options: Any) -> Measurement:
    result, seconds = timed(collocate, survey, **options)
    return Measurement(seconds, peak_megabytes(), survey.error_of(result.model), len(result.model))


def measure_harmonica(survey: Survey, kind: str, **settings: Any) -> Measurement:
    import harmonica

    warnings.filterwarnings("ignore", "Found .* coordinates|Under-determined")
    fitted, hidden = survey.projected()
    make = getattr(harmonica, kind)
    # Numba compiles on the first call, which is not the fit's cost.
    make(**settings).fit(tuple(part[:50] for part in fitted), survey.fitted.values[:50])
    sources, seconds = timed(make(**settings).fit, fitted, survey.fitted.values)
    megabytes = peak_megabytes()
    error = rms(sources.predict(hidden) - survey.hidden.values)
    return Measurement(seconds, megabytes, error, sources.coefs_.size)


def harmonica_errors(surveys: list[Survey], depth: float) -> dict[float, list[float]]:
    """For each damping, the errors of `EquivalentSources` on surveys that share their stations.

    These are the steps of its `fit`, with one Jacobian and one normal matrix for all.
    """
    import harmonica
    from scipy.linalg import solve

    fitted, hidden = surveys[0].projected()
    sources = harmonica.EquivalentSources()
    points = (*fitted[:2], fitted[2] - depth)
    jacobian = sources.jacobian(fitted, points)
    scales = jacobian.std(axis=0)
    jacobian /= scales
    normal = jacobian.T @ jacobian
    sides = jacobian.T @ np.transpose([survey.fitted.values for survey in surveys])
    jacobian = sources.jacobian(hidden, points) / scales
    errors = {}
    for damping in DAMPINGS:
        weights = solve(normal + damping * np.eye(len(normal)), sides, assume_a="pos")
        errors[damping] = [
            rms(predicted - survey.hidden.values)
            for predicted, survey in zip((jacobian @ weights).T, surveys, strict=True)
        ]
    return errors


def against_harmonica() -> Rows:
    """Its setting is the best of six, judged on the hidden stations."""
    yield "hidden", "gravity", "our error", "Harmonica's", "ratio", "its depth", "its damping"
    for split in SPLITS:
        surveys = [southern_africa(split, reduction) for reduction in REDUCTIONS]
        trials = {depth: isolated(harmonica_errors, surveys, depth) for depth in DEPTHS}
        for index, reduction in enumerate(REDUCTIONS):
            best, depth, damping = min(
                (trials[depth][damping][index], depth, damping)
                for depth, damping in product(DEPTHS, DAMPINGS)
            )
            ours = surveys[index].error_of(africa_fit(split, reduction).model)
            errors = f"{ours:.2f}", f"{best:.2f}", f"{ours / best:.3f}"
            yield split, reduction, *errors, f"{depth / 1e3:.0f} km", damping


def best_peer(folds: list[Survey]) -> tuple[float, str]:
    """The least error of Harmonica's `EquivalentSources` and Verde's `Spline`, and whose it is."""
    import harmonica
    import verde

    warnings.filterwarnings("ignore", "Found .* coordinates|Under-determined|.*ll-conditioned")
    width = float(np.ptp(folds[0].projected()[0][:2], axis=1).max())
    peers = [verde.Spline(damping=each) for each in SPLINE_DAMPINGS] + [
        harmonica.EquivalentSources(depth=share * width, damping=damping)
        for share, damping in product(DEPTHS_BY_WIDTH, FOLD_DAMPINGS)
    ]

    def errors(peer: Any, survey: Survey) -> Array:
        fitted, hidden = survey.projected()
        level = survey.fitted.values.mean()
        predicted = peer.fit(fitted, survey.fitted.values - level).predict(hidden)
        return predicted + level - survey.hidden.values

    return min(
        (rms(np.concatenate([errors(peer, each) for each in folds])), type(peer).__name__)
        for peer in peers
    )


def pooled(folds: list[Survey]) -> tuple[float, float]:
    """Our error over all folds, and the share within the bars."""
    fits = [(survey, collocate(survey)) for survey in folds]
    errors = np.concatenate([survey.hidden.errors_of(result.model) for survey, result in fits])
    return rms(errors), np.concatenate(
        [survey.within_bars(result) for survey, result in fits]
    ).mean()


def folded() -> Rows:
    """Peers are tuned on the hidden rows. Of the whole boat they get each 20th row."""
    yield (
        "survey",
        "hidden",
        "our error",
        "the best peer's",
        "ratio",
        "that peer",
        "within our bars",
    )
    ratios = []
    for name, split in [*stations.FOLDED, ("boat", "lines")]:
        folds = stations.folds(name, split)
        ours, share = pooled(folds)
        step = 20 if name == "boat" else 1
        best, peer = best_peer([replace(each, fitted=each.fitted[::step]) for each in folds])
        ratios.append(ours / best)
        yield name, split, f"{ours:.2f}", f"{best:.2f}", f"{ratios[-1]:.2f}", peer, percent(share)
    yield (
        "geometric mean, without the whole boat",
        "",
        "",
        "",
        f"{np.exp(np.log(ratios[:-1]).mean()):.3f}",
        "",
        "",
    )


def tie_lines(seeds: int = 3, sizes: Sequence[float] = (0, 2)) -> Rows:
    yield "offsets", "error", "offsets within their bars", "misfit at crossings", "after levelling"
    for size in sizes:
        figures = []
        for survey, offsets in (stations.with_tie_lines(size, seed) for seed in range(seeds)):
            result = collocate(survey)
            (levelling,) = result.levelling
            found, bars = np.transpose([line.offset for line in levelling.lines])
            held = np.mean(np.abs(found - offsets) < 1.96 * bars)
            figures.append([survey.error_of(result.model), held, *levelling[-2:]])
        error, held, before, after = np.mean(figures, axis=0)
        yield size, f"{error:.3f}", percent(held), f"{before:.2f}", f"{after:.2f}"


def gradiometer() -> Rows:
    """Canobie's other components from GNE and GUV, in Eötvös about the mean."""
    yield "component", "error", "its own spread"
    components = stations.canobie()
    data = [components.pop(name).fitted.observations() for name in ("GNE", "GUV")]
    model = gp.fit(data, threads=THREADS).model
    for name, survey in components.items():
        yield (
            name,
            f"{survey.hidden.errors_of(model).std():.2f}",
            f"{survey.hidden.values.std():.2f}",
        )


def repeated_passes() -> Rows:
    yield "kilometres beside the line", "lowest", "highest", "error bars"
    line = stations.repeated_passes()
    model = gp.fit(line.observations(), threads=THREADS).model
    yield "the data", f"{line.values.min():.1f}", f"{line.values.max():.1f}", ""
    for distance in (0, 2, 10):
        # The line runs to the north-east.
        aside = replace(
            line, geodetic=line.geodetic + distance * np.array([[-0.0068], [0.0071], [0]])
        )
        values = model.predict(aside.points, line.quantity)
        bars = model.standard_deviation(aside.points, line.quantity)
        yield distance, f"{values.min():.1f}", f"{values.max():.1f}", f"{bars.mean():.1f}"


def error_bars() -> Rows:
    yield "hidden", "gravity", "error", "noise", "within the bars", "smoothest fifth", "roughest"
    for case in CASES:
        survey, result = southern_africa(*case), africa_fit(*case)
        shares = map(percent, survey.coverage(result))
        yield *case, f"{survey.error_of(result.model):.2f}", f"{result.noise[0]:.2f}", *shares


def speed() -> Rows:
    yield "fit", "time", "peak memory", "error", "sources", "times faster than Harmonica"
    survey = southern_africa("rows", "Bouguer")
    theirs = isolated(measure_harmonica, survey, "EquivalentSources", depth=10e3, damping=1)
    yield "Harmonica at 10 km with damping 1: rows, Bouguer", *theirs.cells(), ""
    for case in CASES:
        ours = isolated(measure_ours, southern_africa(*case))
        yield "ours: " + ", ".join(case), *ours.cells(), f"{theirs.seconds / ours.seconds:.1f}"


def scale() -> Rows:
    yield "stations", "time", "peak memory", "error", "sources", "time over the row before"
    before = None
    for count in SIZES:
        ours = isolated(measure_ours, stations.simulated(count))
        yield count, *ours.cells(), f"{ours.seconds / before.seconds:.1f}" if before else ""
        before = ours


def boosted() -> Rows:
    """`EquivalentSourcesGB` has its default windows, of 5000 stations.

    Its depth and damping are the best on the hidden stations of a small survey of the same
    density, and their search is not timed.
    """
    yield "stations", "fit", "time", "peak memory", "error", "sources"

    def measure(survey: Survey, depth: float, damping: float) -> Measurement:
        settings = {"depth": depth, "damping": damping, "random_state": 0}
        return isolated(measure_harmonica, survey, "EquivalentSourcesGB", **settings)

    small, large = stations.simulated(2000), stations.simulated(SIZES[1])

    def error_on_small(pair: tuple[float, float]) -> float:
        settings = {"depth": pair[0], "damping": pair[1], "random_state": 0}
        return measure_harmonica(small, "EquivalentSourcesGB", **settings).error

    depth, damping = min(product(BOOSTED_DEPTHS, BOOSTED_DAMPINGS), key=error_on_small)
    label = f"`EquivalentSourcesGB` at {depth / 1e3:g} km with damping {damping:g}"
    yield SIZES[1], "ours", *isolated(measure_ours, large).cells()
    yield SIZES[1], label, *measure(large, depth, damping).cells()


def new_mexico() -> Rows:
    """Spreads are standard deviations, since a datum's offset is not in the gravity."""
    yield "gravity", "predicted", "count", "spread of the error", "its mean", "our bars", "measured"

    def judge(model: gp.Model, measured: Stations) -> Sequence[object]:
        quantity = measured.quantity
        errors = measured.errors_of(model)
        bars = rms(model.standard_deviation(measured.points, quantity))
        factor, unit = (100, " cm") if quantity == "geoid_height" else (1, "''")
        figures = errors.std(), errors.mean(), bars, measured.values.std()
        return f"`{quantity}`", errors.size, *(f"{factor * each:.2f}{unit}" for each in figures)

    def fit(name: str, *others: Stations, **options: Any) -> gp.Model:
        sets = stations.new_mexico(name, "gravity_anomaly"), *others
        return gp.fit([each.observations() for each in sets], threads=THREADS, **options).model

    reduced = stations.new_mexico("nmzeta-egm96-tc.dat", "geoid_height")
    yield "less EGM96 and terrain", *judge(fit("nmfa-egm96-tc.dat"), reduced)
    heights = stations.new_mexico("nmzeta.dat", "geoid_height", 4)
    north = stations.new_mexico("nmdfv", "deflection_north", 4)
    east = stations.new_mexico("nmdfv", "deflection_east", 5)
    model = fit("nmfa", reference=stations.new_mexico_reference())
    for measured in (heights, north, east):
        yield "less EGM2008 to degree 200", *judge(model, measured)
    model = fit("nmfa", north[::2], east[::2], reference=stations.new_mexico_reference())
    for measured in (heights, north[1::2], east[1::2]):
        yield "the same, with half the deflections", *judge(model, measured)


def airborne() -> Rows:
    yield "line left out", "rows", "error", "its own spread", "noise", "within the bars"
    for line, survey in stations.airborne_lines().items():
        result = collocate(survey)
        figures = survey.error_of(result.model), survey.hidden.values.std(), result.noise[0]
        share = percent(survey.within_bars(result).mean())
        yield line, survey.hidden.values.size, *(f"{each:.2f}" for each in figures), share


def tracks(count: int = 20_000, distances: Sequence[int] = (5, 10, 20)) -> Rows:
    """The simulated survey, cut to bands of a kilometre, as a ship or a road would leave it."""
    yield "kilometres between tracks", "stations", "error", "within the bars"
    whole = stations.simulated(count)
    for distance in distances:
        kilometres = 111.32 * whole.fitted.geodetic[0]
        survey = replace(whole, fitted=whole.fitted[kilometres % distance < 1])
        result = collocate(survey)
        error, share = survey.error_of(result.model), survey.within_bars(result).mean()
        yield distance, survey.fitted.values.size, f"{error:.2f}", percent(share)


def sliding() -> Rows:
    yield "gravity", "time", "peak memory", "error", "atoms", "over collocation's error"
    for reduction in REDUCTIONS:
        survey = southern_africa("rows", reduction)
        slid = isolated(measure_ours, survey, method="sliding", max_iterations=3000)
        ratio = slid.error / survey.error_of(africa_fit("rows", reduction).model)
        yield reduction, *slid.cells(), f"{ratio:.3f}"


def spoil(survey: Survey) -> tuple[gp.FitResult, np.ndarray]:
    """Fits with a station in a hundred 100 mGal up or down, and says of each if it is reported."""
    random, values = np.random.default_rng(0), survey.fitted.values.copy()
    spoiled = random.choice(values.size, values.size // 100, replace=False)
    values[spoiled] += random.choice([-100, 100], spoiled.size)
    result = collocate(replace(survey, fitted=replace(survey.fitted, values=values)))
    return result, np.isin(spoiled, [outlier.row for outlier in result.outliers])


def outliers() -> Rows:
    yield "hidden", "gravity", "spoiled", "of those reported", "others", "error", "over unspoiled"
    for case in CASES:
        survey = southern_africa(*case)
        result, found = spoil(survey)
        counts = found.size, percent(found.mean()), len(result.outliers) - found.sum()
        error, usual = (survey.error_of(each.model) for each in (result, africa_fit(*case)))
        yield *case, *counts, f"{error:.2f}", f"{error / usual:.3f}"


# The quick ones lead.
PARTS = {
    "bars": error_bars,
    "outliers": outliers,
    "ties": tie_lines,
    "passes": repeated_passes,
    "gradiometer": gradiometer,
    "folds": folded,
    "new_mexico": new_mexico,
    "airborne": airborne,
    "tracks": tracks,
    "speed": speed,
    "harmonica": against_harmonica,
    "scale": scale,
    "boosted": boosted,
    "sliding": sliding,
}


if __name__ == "__main__":
    report_parts("surveys", PARTS)
