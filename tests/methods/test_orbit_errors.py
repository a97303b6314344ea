"""What a fit from orbit says of its errors: by coefficient, by degree, and along the track."""

import numpy as np
import pyshtools
import pytest
from scipy.signal import welch

import geopursuit as gp
from geopursuit._support.periodogram import periodogram
from orbit_files import circle
from samples import earth
from surveys import spherical

TRUTH = earth(40)


@pytest.fixture(scope="module")
def fitted():
    points = gp.reuter_grid(40, radius=7.2e6)
    values = TRUTH.predict(points) + np.random.default_rng(0).normal(0, 1, points[0].size)
    return gp.fit(gp.Observations(points, values), "collocation")


def test_the_sigmas_of_coefficients_are_their_errors(fitted):
    """The data resolve about degree 25, and the rest is left out."""
    field = fitted.model.to_harmonics(40)
    is_estimated = field.sigma > 0
    is_estimated[:, :3] = False
    ratios = (field.cilm - TRUTH.cilm) / np.where(is_estimated, field.sigma, np.nan)
    for degrees in (slice(3, 15), slice(15, 30), slice(30, 41)):
        assert 0.7 < np.sqrt(np.nanmean(ratios[:, degrees] ** 2)) < 1.4
    assert fitted.warnings == ()


def test_a_saved_file_has_the_sigmas(fitted, tmp_path):
    field = fitted.model.to_harmonics(12)
    field.save(tmp_path / "field.gfc")
    np.testing.assert_array_equal(gp.read_harmonics(tmp_path / "field.gfc").sigma, field.sigma)
    theirs = pyshtools.shio.read_icgem_gfc(str(tmp_path / "field.gfc"), errors="formal")
    np.testing.assert_array_equal(theirs[3], field.sigma)


def test_the_spectrum_shows_signal_error_and_difference(fitted):
    lines = gp.plot.spectrum({"ours": fitted.model}, max_degree=20, against=TRUTH).lines
    assert [line.get_label() for line in lines] == [
        "ours",
        "ours: estimated error",
        "ours: difference",
    ]
    apart = fitted.model.to_harmonics(20).cilm[:, 20] - TRUTH.cilm[:, 20, :21]
    assert lines[2].get_ydata()[-1] == pytest.approx(TRUTH.radius * np.linalg.norm(apart))


def test_the_periodogram_is_welchs_and_skips_gaps():
    values = np.random.default_rng(0).normal(size=3 * 8192).cumsum()
    times = 10.0 * np.arange(values.size)
    expected = welch(values, 0.1, np.hanning(8192), detrend="linear")
    np.testing.assert_allclose(
        np.array(periodogram(times, values))[:, :-1], np.array(expected)[:, 1:-1]
    )
    white = np.random.default_rng(1).normal(size=3000) + 1000 * (np.arange(3000) // 500)
    densities = periodogram(10.0 * np.arange(3000) + 60 * (np.arange(3000) // 500), white)[1]
    assert densities.mean() == pytest.approx(2 * 10, rel=0.1)
    with pytest.raises(ValueError, match="at one step"):
        periodogram(np.zeros(50), np.ones(50))


def test_the_command_draws_both_spectra(fitted, command):
    fitted.model.save("model.json")
    TRUTH.save("truth.gfc")
    seconds, positions = circle(100)
    table = np.column_stack([*spherical(positions), seconds, np.sin(seconds)])
    np.savetxt("rows.csv", table, delimiter=",", header="lon,lat,radius,time_s,value", comments="")
    for line in ("--kind spectrum --against truth.gfc", "rows.csv --kind residual-spectrum"):
        assert command(f"plot model.json {line} -o picture.png").err == ""
