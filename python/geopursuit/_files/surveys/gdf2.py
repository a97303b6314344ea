"""ASEG-GDF2: a .dat file of records, whose fields a .dfn file of the same name defines."""

import re
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from ..labels.columns import PointTable
from ..labels.units import kind_of
from ..request import Request
from ..tables.delimited import read_delimited
from ..tables.layout import Layout
from ..text import InputFile, excerpt, parse_number

_DEFINITION = re.compile(r"(?i)DEFN *\d* *ST *= *RECO?R?D *, *RT *= *(\w*) *;(.*)")
_FIELD = re.compile(
    r"(?i) *([^:]+?)(?:\*\d+)? *: *(\d{0,4})([AIFEDLX])(\d{1,4})(?:\.\d+)? *(?::(.*))?"
)
_ATTRIBUTE = re.compile(r"(?i)\b(UNITS?|NULL|NAME) *= *([^:,]*)")
_ANGLES = {"north": "latitude", "east": "longitude"}
_MOST_FIELDS = 10000


@dataclass(frozen=True)
class _Field:
    name: str
    width: int
    is_text: bool
    unit: str
    null: float | None
    description: str

    def cleared(self, cell: str) -> str:
        cell = " ".join(cell.replace('"', "'").split())
        return "" if self.null is not None and parse_number(cell) == self.null else cell


def is_definition(content: bytes) -> bool:
    return re.match(rb"(?i)\W{0,20}DEFN\b", content) is not None


def _fields(file: InputFile, lines: list[str]) -> tuple[list[_Field], set[str]]:
    """Those of the data's records, and the types of all other records."""
    types: dict[str, list[_Field]] = {}
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.strip().upper() == "END DEFN":
            continue
        if (definition := _DEFINITION.match(line.strip())) is None:
            raise file.error(f"{excerpt(line)} is no definition of ASEG-GDF2", number)
        fields = types.setdefault(definition[1].upper(), [])
        for entry in filter(str.strip, definition[2].split(";")):
            if entry.strip().upper() == "END DEFN":
                continue
            if (found := _FIELD.fullmatch(entry[:1000])) is None:
                raise file.error(f"{excerpt(entry)} is no field like NAME:F10.2", number)
            said = {
                key.upper()[:4]: text.strip() for key, text in _ATTRIBUTE.findall(found[5] or "")
            }
            name, unit, count = found[1], said.get("UNIT", ""), int(found[2] or 1)
            name = _ANGLES.get(name.lower(), name) if kind_of(unit) == "degrees" else name
            # What is no attribute is a comment.
            words = f"{said.get('NAME', '')} {_ATTRIBUTE.sub('', found[5] or '').strip(' :,')}"
            null = parse_number(said.get("NULL", ""))
            field = _Field(name, int(found[4]), found[3] in "Aa", unit, null, words.strip())
            fields += [
                replace(field, name=f"{name}_{i + 1}" if count > 1 else name) for i in range(count)
            ]
            if len(fields) > _MOST_FIELDS:
                raise file.error(f"it defines more than the limit of {_MOST_FIELDS} fields", number)
    kind = next((kind for kind in ("", "DATA") if types.get(kind)), None)
    if kind is None:
        raise file.error("it defines no fields of data")
    # Records without a type have no field for it, whatever the definition says.
    fields = [field for field in types.pop(kind) if kind or field.name.upper() != "RT"]
    return fields, {"COMM", *types} - {""}


def _cells(line: str, fields: list[_Field]) -> list[str]:
    """The standard has fixed widths, but many files have only tabs or spaces between fields."""
    if "\t" in line:
        return line.split("\t")
    ends = [0, *accumulate(field.width for field in fields)]
    fixed = [line[start:end] for start, end in pairwise(ends)]
    fits = len(line.rstrip()) <= ends[-1] and all(
        field.is_text
        or not cell.strip()
        or (len(cell) == field.width and parse_number(cell) is not None and not cell.endswith(" "))
        for field, cell in zip(fields, fixed, strict=True)
    )
    words = line.split(None, len(fields) - 1 if fields[-1].is_text else -1)
    return fixed if fits else words


def read_gdf2(file: InputFile, data: bytes, definitions: InputFile, request: Request) -> PointTable:
    fields, others = _fields(definitions, definitions.read_lines())
    rows, remarks = [], []
    for number, line in enumerate(file.decode(data), 1):
        if not line.strip() or line.startswith(tuple(others)):
            rows.append("")
            remarks += [line[4:1000]] if line.startswith("COMM") else []
            continue
        if len(cells := _cells(line, fields)) != len(fields):
            raise file.error(f"{excerpt(line)} has {len(cells)} fields, not {len(fields)}", number)
        rows.append("\t".join(map(_Field.cleared, fields, cells)))
    layout = Layout([field.name for field in fields], "\t", 0, [field.unit for field in fields])
    layout.descriptions = [field.description for field in fields]
    request = replace(request, decimal=".")
    return read_delimited(file, "\n".join(rows).encode(), layout, request, "\n".join(remarks))
