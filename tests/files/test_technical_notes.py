from datetime import datetime

import numpy as np
import pytest

from geopursuit._files.coefficients.technical_notes import read_degree_one, read_low_degrees
from monthly_files import (
    calendar_months,
    degree_one_note,
    degree_one_of,
    low_degrees_note,
    low_degrees_of,
)

PERIODS = calendar_months(2011, 14)[-4:]
ONE, LOW = degree_one_note(PERIODS), low_degrees_note(PERIODS)


@pytest.fixture
def note(tmp_path):
    def read(reader, text, encoding="utf-8"):
        (tmp_path / "note").write_text(text, encoding=encoding)
        return reader(tmp_path / "note")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_notes_give_their_values_by_period(note, encoding):
    one, low = note(read_degree_one, ONE, encoding), note(read_low_degrees, LOW, encoding)
    assert list(one.rows) == list(low.rows) == PERIODS
    np.testing.assert_allclose(one.rows[PERIODS[1]], degree_one_of(PERIODS[1]), rtol=1e-9)
    np.testing.assert_allclose(low.rows[PERIODS[3]], low_degrees_of(PERIODS[3]), rtol=1e-13)
    assert np.isnan(low.rows[PERIODS[0]][1])


def test_overlapping_periods_are_told_apart(note):
    april = datetime(2015, 4, 1), datetime(2015, 5, 1)
    odd = datetime(2015, 4, 12), datetime(2015, 5, 12)
    read = note(read_degree_one, degree_one_note([april, odd]))
    assert [read.period_for(period) for period in (april, odd)] == [april, odd]
    assert read.period_for((datetime(2015, 5, 10), datetime(2015, 6, 10))) is None


@pytest.mark.parametrize(
    ("reader", "text", "cause"),
    [
        (read_degree_one, LOW, "no TN-13"),
        (read_low_degrees, ONE, "no TN-14"),
        (read_degree_one, ONE.replace("GRCOF2 1 1", "GRCOF2 2 1"), "line 6: .*not of degree 1"),
        (read_degree_one, ONE[:-30], "line 12: .*no whole record"),
        (read_degree_one, ONE[: ONE.rindex("GRCOF2")], "line 11: .*lacks one of the orders"),
        (read_degree_one, ONE.replace("e-12", "e-02"), "a coefficient is"),
        (read_degree_one, ONE.replace("20111101", "20111301"), "line 5: its dates"),
        (read_degree_one, ONE + "GRCOF2 1 0 0 0 0 0 20111101 20111201\n", "given twice"),
        (read_low_degrees, LOW.replace("-4.841695", "-4.841653"), "zero-tide"),
        (read_low_degrees, LOW[:-30], "line 8: .*ten columns"),
        (read_low_degrees, "52368.0 2002.2548 -4.8416934E-04 1.15 0.16\n", "TN-11"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_a_wrong_note_is_refused(note, reader, text, cause):
    with pytest.raises(ValueError, match=cause):
        note(reader, text)


def test_the_published_notes(data_folder):
    folder = data_folder / "grace/corrections"
    one = read_degree_one(folder / "TN-13_GEOC_CSR_RL0602.txt")
    low = read_low_degrees(folder / "TN-14_C30_C20_GSFC_SLR.txt")
    first = datetime(2002, 4, 5), datetime(2002, 5, 1)
    assert (one.centre, one.release, len(one.rows)) == ("CSR", 6, 232)
    assert one.rows[first] == (5.120437146e-10, 2.897447347e-10, -6.826708442e-11)
    assert low.rows[low.period_for(first)][0] == -4.8416934147454e-04
    assert len({low.period_for(period) for period in one.rows} - {None}) == 232
