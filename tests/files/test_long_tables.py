"""Long tables are read in pieces, with the same numbers and complaints as in one."""

import gzip
import warnings

import numpy as np
import pytest

import geopursuit as gp
from geopursuit._files.points import reading as points
from geopursuit._files.tables import row_reader
from geopursuit._files.tables.output import write_points

COUNT, MIDDLE = 3000, 1200
HEADER = "time,lon,lat,radius,value,name"
VALUES = np.random.default_rng(0).standard_normal(COUNT) * 10.0 ** (np.arange(COUNT) % 30 - 20)
ROWS = [
    f"2021-07-17T{row // 3600:02}:{row // 60 % 60:02}:{row % 60:02}Z,{row / 70},-5.5,7e6,{value},A"
    for row, value in enumerate(VALUES.tolist())
]
STYLES = {
    "commas": lambda text: text,
    "windows": lambda text: "\ufeff" + text.replace("\n", "\r\n"),
    "spaces": lambda text: text.replace(",", "  "),
    "tabs": lambda text: text.replace(",", "\t"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quotes": lambda text: text.replace("\n2021", '\n"2021').replace("Z,", 'Z",'),
    "seconds": lambda text: (
        text.replace("time", "time_s").replace("2021-07-17T", "").replace(":", "").replace("Z", "")
    ),
}
AT = "2021-07-18T00:00:00Z"
ODD_ROWS = [
    *(
        f"{AT},1,2,7e6,{cell},A"
        for cell in ("", "9" * 400, "NA", "1.5D3", "1e", "1 2", "inf", "True", "-0")
    ),
    *(f"{AT},1,2,7e6,{cell},A" for cell in ("#DIV/0!", '"1,5"', '"1"5', "\N{MINUS SIGN}1", "1\0")),
    *(f"{cell},1,2,7e6,3,A" for cell in ("", "now", "2021-13-18T00:00:00Z", "Total")),
    f"{AT},1,95,7e6,3,A",
    f"{AT},1,2,7e6,3",
    f"{AT},1,2,7e6,3\n{AT},1,2,7e6,3,A,B",
    f'{AT},1,2,7e6,3,"A\nB"',
    f"{AT},1,2,7e6,3,A\r{AT},1,2,7e6,x,A",
    *("", ",,,,,", "# remark", "// remark", HEADER, "# time,lat,lon,radius,value,name"),
]


def outcome(path):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            data, origins = points.read_with_origins(path)
            arrays = (*data.coordinates, data.values, data.time, origins.numbers)
            result = [None if array is None else array.tobytes() for array in arrays]
        except ValueError as error:
            result = str(error)
    return result, [str(warning.message) for warning in caught]


@pytest.fixture
def compare(tmp_path, monkeypatch):
    """Reads both ways, and returns how many pieces were sifted line by line."""

    def read_both_ways(content):
        path, sifted, sift = tmp_path / "points", [], row_reader.RowReader._sift

        def noted(*arguments):
            sifted.append(arguments)
            return sift(*arguments)

        path.write_bytes(content)
        expected = outcome(path)
        with monkeypatch.context() as patch:
            patch.setattr(row_reader.RowReader, "_sift", noted)
            patch.setattr(row_reader, "PIECE", 20000)
            assert outcome(path) == expected
        return len(sifted)

    return read_both_ways


def text_with(*rows):
    return "\n".join([HEADER, *ROWS[:MIDDLE], *rows, *ROWS[MIDDLE:], ""])


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_tidy_table_is_sifted_only_at_its_ends(compare, style, pack):
    # The first piece shows the decimal comma.
    assert compare(pack(STYLES[style](text_with()).encode())) == 1 + (style == "decimal commas")


@pytest.mark.parametrize("style", ["commas", "spaces", "decimal commas"])
@pytest.mark.parametrize("row", ODD_ROWS)
def test_an_odd_row_has_the_same_effect(compare, style, row):
    compare(STYLES[style](text_with(row)).encode())


def test_truth_values_are_no_numbers(compare, read):
    content = text_with(*[f"{AT},1,2,7e6,True,A"] * 1500).encode()
    compare(content)
    with pytest.raises(ValueError, match=f"line {MIDDLE + 2}: value is 'True', not a number"):
        read(content)


def test_what_is_written_reads_back_exactly(tmp_path):
    places = (np.arange(COUNT) / 70, np.zeros(COUNT), np.full(COUNT, 7e6))
    write_points(tmp_path / "points", places, None, {"value": VALUES})
    assert (gp.read_observations(tmp_path / "points").values == VALUES).all()


def test_only_read_only_arrays_are_shared():
    data = gp.Observations((1, 2, 7e6), VALUES)
    assert not np.shares_memory(data.values, VALUES)
    assert gp.Observations(data.coordinates, VALUES).coordinates[0] is data.coordinates[0]
