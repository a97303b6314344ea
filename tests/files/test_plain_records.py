"""Faultless records are read at once. A comment among them makes the reader take each in turn."""

import numpy as np
import pytest

import geopursuit as gp
from geopursuit._files.coefficients.records import CoefficientTable
from geopursuit._files.text import InputFile
from monthly_files import calendar_months, coefficients, gsm_text


def test_both_ways_give_the_same_field(tmp_path):
    period = calendar_months(2008, 1)[0]
    text = gsm_text(period, coefficients(period))[1]
    (tmp_path / "plain").write_text(text)
    (tmp_path / "commented").write_text(text + "# The end.\n")
    plain, commented = (gp.read_harmonics(tmp_path / name) for name in ("plain", "commented"))
    assert (plain, plain.epoch) == (commented, commented.epoch)
    np.testing.assert_allclose(plain.cilm, coefficients(period), rtol=1e-14)


@pytest.mark.parametrize(
    ("record", "is_plain"),
    [
        ("gfc 2 1 1e-9 0\n", True),
        ("gfc 2 1 1e-9 0", False),
        ("gfc 2 0 1e-9 0\n", False),
        ("gfc 2 3 1e-9 0\n", False),
        ("gfc 4 1 1e-9 0\n", False),
        ("gfc 2 -1 1e-9 0\n", False),
        ("gfc 2.5 1 1e-9 0\n", False),
        ("gfc 2 1 nan 0\n", False),
        ("gfc 2 1 1e-9\n", False),
        ("gfct 2 1 1e-9 0\n", False),
    ],
)
def test_anything_unusual_is_left_to_the_careful_reader(record, is_plain):
    lines = f"gfc 2 0 1e-9 0\n{record}".split("\n")
    assert CoefficientTable(InputFile("name"), 3).define_plain(lines, "gfc") == is_plain
