"""Which months `water` gives to the core, and how they are corrected."""

import gzip
import warnings
from dataclasses import replace
from datetime import datetime
from types import SimpleNamespace

import numpy as np
import pytest

import geopursuit as gp
from geopursuit import _core
from monthly_files import (
    C20,
    calendar_months,
    coefficients,
    degree_one_of,
    fields_of,
    low_degrees_of,
    middle,
    write_month,
    write_notes,
    year_of,
)

PERIODS = calendar_months(2016, 12)[4:10]
YEARS = [year_of(period) for period in PERIODS]


class CoreReachedError(Exception):
    pass


@pytest.fixture
def prepared(monkeypatch):
    """Runs `water` as far as the core, and returns what that would get."""

    def stop(*arguments):
        raise CoreReachedError(*arguments)

    def run(months, **keywords):
        with (
            warnings.catch_warnings(record=True, action="always") as caught,
            pytest.raises(CoreReachedError) as reached,
        ):
            gp.water(months, **keywords)
        fields, years, options, _ = reached.value.args
        said = "\n".join(str(warning.message) for warning in caught)
        cilm = np.array([field.cilm for field in fields])
        return SimpleNamespace(cilm=cilm, years=list(years), options=options, said=said)

    monkeypatch.setattr(_core, "fit_water", stop)
    monkeypatch.setattr(_core, "FEWEST_WATER_MONTHS", 2)
    return run


@pytest.fixture
def folder(tmp_path):
    for period in PERIODS:
        write_month(tmp_path / "months", period)
    return tmp_path / "months"


def test_the_corrections_replace_what_they_should(prepared, folder, tmp_path):
    given = prepared(folder, baseline="all", **write_notes(tmp_path, PERIODS))
    assert (given.said, given.years, given.options["has_degree_one"]) == ("", YEARS, True)
    for cilm, period, year in zip(given.cilm, PERIODS, YEARS, strict=True):
        expected = coefficients(period)
        expected[[0, 0, 1], 1, [0, 1, 1]] = degree_one_of(period) / 1.021
        expected[0, 2, 0], c30 = low_degrees_of(period)
        if year > 2016.6:
            expected[0, 3, 0] = c30
        expected[0, 2, 1] -= 2e-13 * (year - 2000)
        np.testing.assert_allclose(cilm, expected, rtol=0, atol=1e-17)


def test_each_omitted_correction_has_its_cost(prepared, folder):
    given = prepared(folder, baseline="all")
    flags = ("--degree-one", "--low-degrees", "--gia")
    for flag, line in zip(flags, given.said.splitlines(), strict=True):
        assert flag in line
        assert "Gt" in line
    assert not given.options["has_degree_one"]


def test_a_month_that_a_note_lacks_is_left_out(prepared, folder, tmp_path):
    given = prepared(folder, **write_notes(tmp_path, PERIODS[:2] + PERIODS[3:5]))
    assert given.years == YEARS[:2] + YEARS[3:5]
    assert "runs from 2016-05-01 to 2016-10-01, has no such month" in given.said


def test_a_note_of_another_centre_is_used_with_a_warning(prepared, tmp_path):
    files = [write_month(tmp_path, period, centre="JPLEM") for period in PERIODS]
    given = prepared(files, **write_notes(tmp_path, PERIODS))
    assert "is for CSR, but JPL has its own" in given.said
    assert given.years == YEARS


@pytest.mark.parametrize(
    ("naming", "cause"),
    [
        ({"product": "GAC"}, "the product is GAC"),
        ({"centre": "JPLEM"}, "the centre is JPL, but most months are of CSR"),
        ({"version": "0005"}, "most months are of CSR release 6"),
        ({"degree": 10}, "the degree is below the series' 20"),
    ],
)
def test_a_stranger_costs_no_other_month(prepared, folder, naming, cause):
    stranger = write_month(folder, calendar_months(2017, 1)[0], **naming)
    given = prepared(folder)
    assert given.years == YEARS
    assert f"left out {stranger.name}" in given.said
    assert cause in given.said


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:5000], "it is damaged"),
        (lambda text: gzip.compress(text)[:-99], "cut short"),
        (lambda text: b"", "empty"),
        (lambda text: text.replace(b"GRCOF2 5 2 ", b"GRCOF2 5 2 x"), "not a finite number"),
        (lambda text: text.replace(b"E-07", b"E-04", 1), "away from the other months'"),
    ],
    ids=["cut", "cut archive", "empty", "letter", "exponent"],
)
def test_a_damaged_file_costs_no_other_month(prepared, folder, damage, cause):
    path = sorted(folder.iterdir())[2]
    path.write_bytes(damage(path.read_bytes()))
    given = prepared(folder)
    assert given.years == YEARS[:2] + YEARS[3:]
    assert f"left out {path.name}" in given.said
    assert cause in given.said


@pytest.mark.parametrize(
    ("name", "mark"),
    [
        ("kfilter_DDK3_GSM-2_2017001-2017031_GRAC_COSTG_BF01_0100", "DDK3"),
        ("kfilter_DDK5_ITSG-Grace2018_n96_2017-01", "DDK5"),
        ("AIUB-RL02_2017-01_ddk2", "ddk2"),
        ("GSM-2_2017001-2017031_GRAC_CNESG_TSVD_0500", "TSVD"),
        ("ITSG-Grace2018_Kalman_n40_2017-01-15", "Kalman"),
        ("Tongji-Grace2018_2017-01_Gauss300", "Gauss"),
        ("HUST_201701_P4M6", "P4M6"),
        ("ITSG-Grace2018_n96_2017-01_unfiltered", None),
        ("ITSG-Grace2018_n96_2017-01_no_DDK", None),
    ],
)
def test_a_filter_in_any_name(prepared, folder, name, mark):
    field = fields_of(calendar_months(2017, 1))[0]
    replace(field, name="2017-01").save(folder.parent / f"{name}.gfc")
    replace(field, name=name).save(folder.parent / "renamed.gfc")
    for file in (f"{name}.gfc", "renamed.gfc"):
        said = prepared([folder, folder.parent / file]).said
        assert (f"already filtered ({mark})" if mark else "the centre is") in said


def noisy_and_smoothed(count):
    """Whole fields of degree 60, whose changes alone are smoothed, as the centres do it."""
    random, degrees = np.random.default_rng(0), np.arange(61)[:, None]
    static, *changes = np.tril(random.normal(size=(count + 1, 2, 61, 61)))
    static *= 1e-8
    static[0, 0, 0], static[0, 2, 0] = 1, C20
    noise = 1e-12 * (1 + degrees / 30)
    return (
        [
            gp.Harmonics(static + size * change, epoch=middle(period))
            for change, period in zip(changes, calendar_months(2005, count), strict=True)
        ]
        for size in (noise, noise * np.exp(-((degrees / 35) ** 2)))
    )


def test_of_both_kinds_the_unfiltered_months_are_taken(prepared):
    noisy, smoothed = noisy_and_smoothed(8)
    alone, given = prepared(noisy[:5]), prepared(smoothed + noisy[:5])
    assert np.array_equal(given.cilm, alone.cilm)
    assert "left out field 0, field 1, field 2 and 5 more: the high degrees vary" in given.said
    assert "filter" not in alone.said


def test_a_series_that_is_smooth_but_for_a_poor_month_gets_a_warning(prepared):
    noisy, smoothed = noisy_and_smoothed(8)
    given = prepared(smoothed[:7] + noisy[7:])
    assert len(given.years) == 8
    assert "as little as after a filter" in given.said


def test_a_wrong_digit_is_not_taken_for_a_filter(prepared):
    noisy, _ = noisy_and_smoothed(14)
    wrong = noisy[5].cilm.copy()
    wrong[0, 25, 4] += 1e-8
    noisy[5] = replace(noisy[5], cilm=wrong)
    assert "field 5: it is damaged: C of degree 25" in prepared(noisy).said


def test_a_poor_month_stays_and_a_wrong_digit_does_not(prepared):
    periods = calendar_months(2005, 14)
    fields = fields_of(periods)
    poor, wrong = fields[3].cilm.copy(), fields[5].cilm.copy()
    poor[:, 2:] += np.random.default_rng(1).normal(0, 1e-9, poor[:, 2:].shape)
    wrong[1, 9, 4] += 1e-8
    fields[3], fields[5] = replace(fields[3], cilm=poor), replace(fields[5], cilm=wrong)
    given = prepared(fields)
    assert given.years == [year_of(period) for period in periods[:5] + periods[6:]]
    assert "field 5: it is damaged: S of degree 9 and order 4" in given.said


def test_of_two_files_for_a_month_the_later_version_is_used(prepared, folder):
    later = write_month(folder, PERIODS[1], version="0602")
    given = prepared(folder)
    assert given.years == YEARS
    assert f"the same month as {later.name}, which is used" in given.said


def test_overlapping_months_and_both_missions_make_one_series(prepared, folder):
    write_month(folder, (datetime(2016, 5, 12), datetime(2016, 6, 12)))
    write_month(folder, calendar_months(2019, 1)[0], version="0602")
    given = prepared(folder)
    assert len(given.years) == 8
    assert "left out" not in given.said


def test_a_higher_degree_is_cut_unless_the_series_has_it(prepared, folder, tmp_path):
    higher = [write_month(tmp_path / "higher", period, degree=24) for period in PERIODS]
    assert prepared([folder, *higher]).cilm.shape == (6, 2, 25, 25)
    given = prepared([*sorted(folder.iterdir())[1:], higher[0]])
    assert given.cilm.shape == (6, 2, 21, 21)
    assert "to the series' degree 20" in given.said


def test_the_degree_that_exactly_nine_months_in_ten_reach_is_used(prepared, tmp_path):
    periods = calendar_months(2004, 10)
    files = [write_month(tmp_path, period, degree=24) for period in periods[1:]]
    assert prepared([write_month(tmp_path, periods[0]), *files]).cilm.shape == (9, 2, 25, 25)


def test_constants_and_tide_systems_are_made_alike(prepared, tmp_path):
    fields = [replace(field, tide_system="zero_tide") for field in fields_of(PERIODS)]
    expected, odd = np.array([field.cilm for field in fields]), fields[2]
    cilm = odd.cilm.copy()
    cilm[0, 2, 0] += 4.1736e-9
    cilm *= (odd.gm / 3.986004418e14 * (odd.radius / 6378137) ** np.arange(21))[:, None]
    other = gp.Harmonics(cilm, 3.986004418e14, 6378137, tide_system="tide_free", name="2016-07")
    other.save(tmp_path / "july.gfc")
    given = prepared([tmp_path / "july.gfc", *fields[:2], *fields[3:]])
    np.testing.assert_allclose(given.cilm, expected, rtol=0, atol=1e-18)
    assert "the tide systems differ" in given.said


@pytest.mark.parametrize(
    ("first", "baseline", "span", "words"),
    [
        (2009, None, (2004, 2010), "holds only 12 months"),
        (2015, None, None, "the usual baseline, 2004 to 2010, holds 0"),
        (2015, (2015, "2016-01-01"), (2015, 2016), ""),
        (2009, "all", None, ""),
    ],
)
def test_the_baseline(prepared, first, baseline, span, words):
    given = prepared(fields_of(calendar_months(first, 14)), baseline=baseline)
    assert given.options["baseline"] == (span and pytest.approx(span, abs=0.003))
    assert words in given.said
    assert ("baseline" in given.said) == bool(words)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_refusals(prepared, folder, tmp_path):
    other = [write_month(tmp_path / "other", period, centre="JPLEM") for period in PERIODS]
    fields = fields_of(PERIODS)
    changes = [field - fields[0] for field in fields]
    notes = write_notes(tmp_path, PERIODS)
    for months, keywords, cause in [
        ([folder, *other], {}, "mixes CSR and JPL"),
        (notes["gia"], {}, "no monthly gravity field.*no epoch"),
        ([], {}, "no monthly gravity field"),
        ([field.cut(0, 10) for field in fields], {}, "end at degree 10"),
        (folder, {"baseline": (2004, 2010)}, "holds none"),
        (folder, {"baseline": (2010, 2004)}, "a later end"),
        (folder, {"gia": other[0]}, "a glacial model must give changes"),
        (folder, {"basins": {"dot": [(0, 0), (1, 1)]}}, "three or more"),
        (changes, {"low_degrees": notes["low_degrees"]}, "give the months as published"),
        (fields_of(calendar_months(2030, 3)), notes, "has no such month"),
    ]:
        with pytest.raises(ValueError, match=cause):
            gp.water(months, **keywords)
    with pytest.raises(FileNotFoundError):
        gp.water([folder, tmp_path / "mistyped"])


def test_real_files_of_other_kinds_among_the_months(prepared, data_folder):
    months = sorted((data_folder / "grace/csr_rl06").iterdir())[100:112]
    formats = data_folder / "formats"
    others = [*formats.glob("kfilter*"), *formats.glob("more/GAC*"), formats / "JGM3.gfc"]
    given = prepared([*months, *others, *(data_folder / "grace/may2008").glob("ITSG*")])
    assert given.cilm.shape == (12, 2, 97, 97)
    assert given.said.count("left out") == 4


@pytest.mark.parametrize("degree", [60, 96])
def test_real_months_beside_their_filtered_copies(prepared, data_folder, degree):
    files = sorted((data_folder / "grace/csr_rl06").iterdir())[60:72]
    months = [gp.read_harmonics(path).cut(0, degree) for path in files]
    mean = gp.Harmonics.mean(months)
    smoothed = [
        replace(month, cilm=mean.cilm + (month - mean).smooth(gaussian=300e3).cilm)
        for month in months
    ]
    alone = prepared(months)
    assert "filter" not in alone.said
    assert "as little as after a filter" in prepared(smoothed).said
    assert np.array_equal(prepared(smoothed + months).cilm, alone.cilm)
