"""Lists of degree, order, cosine and sine, bare or under a header: NGA, SHADR, pyshtools, GSFC."""

import math
import re

from ..._model import HIGHEST_DEGREE, Harmonics
from ..text import InputFile, parse_number
from ..unpacking import bare_name
from .body_constants import EARTH_C20, unstated_body
from .epochs import epoch_in_name
from .glacial import has_signed_orders, paired, without_sea_level_block
from .list_header import ListHeader, labelled_columns
from .rates import warn_of_rates
from .records import CoefficientTable, fields_of, is_static, records

_POSITION = re.compile(r"(?<![a-z])(lon|long|lng|longitude|lat|latitude)(?![a-z])", re.IGNORECASE)


def _is_record(numbers: list[float | None]) -> bool:
    """A header may begin with whole numbers too: SHADR's constants, or a degree before GM."""
    is_shadr = len(numbers) == 8 and numbers[5] in (0, 1) and (numbers[3] or 0) >= 2
    is_header = is_shadr or (len(numbers) == 4 and all((each or 0) > 1e5 for each in numbers[2:]))
    if len(numbers) == 3 and numbers[1]:  # With one value a line, orders have a sign.
        numbers = [numbers[0], abs(numbers[1]), numbers[2]]
    return (
        len(numbers) >= 3
        and not is_header
        and all(
            each is not None and each.is_integer() and 0 <= each <= 10 * HIGHEST_DEGREE
            for each in numbers[:2]
        )
    )


def start_of_list(lines: list[str]) -> int | None:
    """The index of the first record."""
    above, lines_of_numbers = "", 0
    for index, line in enumerate(lines[:1000]):
        numbers = [parse_number(field) for field in fields_of(line[:1000])]
        if _is_record(numbers):
            return None if len(_POSITION.findall(above[:1000])) > 1 else index
        lines_of_numbers += bool(numbers) and None not in numbers
        if lines_of_numbers > 2:
            return None
        if re.search(r"\w", line):
            above = line
    return None


def looks_like_list(lines: list[str]) -> bool:
    """Stricter than the reader, since points may stand at whole degrees too."""
    lines = without_sea_level_block(lines)
    if (first := start_of_list(lines)) is None:
        return False
    if any(map(labelled_columns, lines[max(first - 3, 0) : first])):
        return True
    # The last line may be cut.
    rows = [row for row in map(fields_of, lines[first : first + 30]) if row]
    rows = rows[:-1] or rows
    for row in rows:
        numbers = list(map(parse_number, row[:4]))
        degree, order, *values = [each or 0.0 for each in numbers] + [0.0] * (4 - len(numbers))
        is_small = all(abs(value) <= (0.2 if degree else 1.001) for value in values)
        if not (_is_record(numbers) and abs(order) <= degree and is_small):
            return False
    # Three columns may be points, unless they run through the orders of a degree.
    orders = {parse_number(row[1]) for row in rows if parse_number(row[0]) == 2}
    return any(len(row) >= 4 for row in rows) or orders == {-2, -1, 0, 1, 2}


def read_list(
    file: InputFile, lines: list[str], first: int, gm: float | None, radius: float | None
) -> Harmonics:
    above = next((line for line in reversed(lines[:first]) if re.search(r"\w", line)), "")
    # Prose may name them in any order, but has more words than a record has numbers.
    columns = labelled_columns(above) or [0, 1, 2, 3]
    if columns != [0, 1, 2, 3] and max(columns) < len(fields_of(lines[first])):
        cause = "put its columns in the order degree, order, C and S"
        raise file.error(cause, lines.index(above) + 1)
    header = ListHeader(file, lines[:first], gm, radius)
    table = CoefficientTable(file, header.degree, normalized=header.normalized is not False)
    name = bare_name(file.path)
    rows = records(file, lines, first)
    if has_signed_orders(lines[first:]):
        rows = paired(file, rows)
        # Some authors give the cosines the negative orders.
        if not re.search("caron", name + header.text, re.IGNORECASE):
            file.warn("negative orders are taken as the sines, as in Caron's glacial model")
    sine_of_order_0 = None
    for line, fields in rows:
        if len(fields) == 3 and fields[1] == "0":
            fields.append("0")
        degree, order, cosine, sine = table.read(fields, line)
        table.define(degree, order, cosine, sine, line, fields[4:6])
        if order == 0 and abs(sine) > 1e-9 * abs(cosine):
            sine_of_order_0 = sine_of_order_0 or line
    if sine_of_order_0:
        cause = "a sine of order 0 is not zero: check that the columns are degree, order, C and S"
        file.warn(cause, sine_of_order_0)
    cilm = table.finish()
    c20 = cilm[0, 2, 0] if is_static(cilm) else 0
    if header.normalized is None and math.isclose(c20, math.sqrt(5) * EARTH_C20, rel_tol=1e-3):
        raise file.error(
            "its C20 is the Earth's unnormalised one, or Schmidt's. Write 'unnormalized' above the "
            "list if all are so; Schmidt's must be converted to 4 pi"
        )
    body = header.body or unstated_body(file, cilm, gm, radius)
    warn_of_rates(file, cilm, name, header.text)
    return Harmonics(
        cilm,
        body.gm,
        body.radius,
        tide_system=header.tide_system,
        name=name,
        epoch=header.epoch or (None if is_static(cilm) else epoch_in_name(name)),
        sigma=table.errors(),
    )
