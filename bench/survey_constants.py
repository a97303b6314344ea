"""What the constants of collocation on a survey are worth. Arguments pick constants.

The problems are parts of southern Africa in folds that surveys.py does not report, New Mexico's
gravity, and a simulated survey.
"""

import warnings
from collections.abc import Iterator

import numpy as np

import geopursuit as gp
import stations
from adjustable import HALVED_AND_DOUBLED, Outcomes, Study, run_studies
from stations import CASES, Stations, Survey

CONSTANTS = {
    "depth_by_spacing": HALVED_AND_DOUBLED,
    "deepest_layer": HALVED_AND_DOUBLED,
    "depth_by_width": HALVED_AND_DOUBLED,
    "widest_spacing": HALVED_AND_DOUBLED,
    "atom_reach": HALVED_AND_DOUBLED,
    "bend_deviation": (0.15, 1.5),
    "bend_freedom": (1, 1e9),
    "last_step_deviation": (0.35, 1e3),
    "depth_by_degree": HALVED_AND_DOUBLED,
    "height_by_degree": (4, 6),
    "least_significance": (0, 2),
    "lost_power_share": (0.015, 1e100),
    "local_updates": (0, 1, 6),
    "outlier_threshold": (3.5, 10, 1e100),
    "largest_patch": (20, 80),
    "coarser_variance_weight": HALVED_AND_DOUBLED,
    "signal_ratio_of_sums": (0, 1e6),
}


def part_of(survey: Survey, longitude: float, latitude: float, count: int = 1200) -> Survey:
    """The round region of so many fitted stations."""

    def distances(some: Stations) -> np.ndarray:
        return np.hypot(some.geodetic[0] - longitude, some.geodetic[1] - latitude)

    reach = np.sort(distances(survey.fitted))[count]
    return Survey(*(some[distances(some) < reach] for some in (survey.fitted, survey.hidden)))


def surveys() -> Iterator[tuple[str, Survey, gp.Harmonics | None]]:
    centres = (28, -25), (20, -32), (30, -29), (24, -28)
    for (split, reduction), centre in zip(CASES, centres, strict=True):
        whole = stations.southern_africa(split, reduction, fold=1)
        yield f"Africa, {split}, {reduction}", part_of(whole, *centre), None
    anomalies = stations.new_mexico("nmfa", "gravity_anomaly")
    is_hidden = np.arange(anomalies.values.size) % 5 == 1
    survey = part_of(
        Survey(anomalies[~is_hidden], anomalies[is_hidden]), *anomalies.geodetic[:2].mean(axis=1)
    )
    yield "New Mexico", survey, stations.new_mexico_reference()
    yield "simulated", stations.simulated(1200, 1), None


def run_surveys() -> Outcomes:
    warnings.simplefilter("ignore")
    outcomes = {}
    for name, survey, reference in surveys():
        result = gp.fit(survey.fitted.observations(), reference=reference)
        share = np.nan if name == "simulated" else survey.within_bars(result).mean()
        outcomes[name] = survey.error_of(result.model), float(share)
    return outcomes


if __name__ == "__main__":
    run_studies({"survey": Study(run_surveys, CONSTANTS)})
