"""Points or grids in an xarray object, be it the caller's or that of a netCDF file."""

import math
import warnings
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..._geodesy.quantities import QUANTITIES
from ..keywords import Keywords
from ..labels.columns import (
    CARTESIAN,
    Column,
    PointTable,
    assign_roles,
    chosen_unit,
    find_line,
    matches,
    split_unit,
    wants,
)
from ..labels.frame import stated_frame
from ..labels.units import convert, is_unit, kind_of, unit_in_prose, value_unit_in
from ..request import Request
from ..selection import Selection, examples, place_of
from ..text import InputFile
from .cf import (
    at_each_point,
    attribute,
    companions,
    description_of,
    labels_along,
    numbers_of,
    role_of,
    stated_crs,
)
from .gdf import FUNCTIONALS
from .time_variables import read_times, time_variable

if TYPE_CHECKING:
    from collections.abc import Hashable

    from xarray import DataArray, Dataset

_MOST_POINTS = 200_000_000


def check_size(file: InputFile, name: str, shape: tuple[int, ...]) -> None:
    if math.prod(shape) > _MOST_POINTS:
        raise file.error(f"{name} has more than the limit of {_MOST_POINTS} entries")


def decoded(source: "Dataset | DataArray") -> "Dataset":
    """Unpacked and masked. An array is the only data variable."""
    import xarray

    if isinstance(source, xarray.DataArray):
        name = "value" if source.name is None or source.name in source.coords else source.name
        source = source.to_dataset(name=name)
    with warnings.catch_warnings(action="ignore"):  # Of several fill values, all of which count.
        return xarray.decode_cf(source, decode_times=False, decode_timedelta=False)


def read_dataset(file: InputFile, source: "Dataset | DataArray", request: Request) -> PointTable:
    import xarray

    dataset, choice = _selected(file, decoded(source), request.select), request.columns
    if isinstance(source, xarray.DataArray):
        choice = {"value": str(next(iter(dataset.data_vars))), **choice}
    stated = stated_crs(dataset)
    arrays = _choose(file, dataset, replace(request.under(stated), columns=choice))
    time, line = arrays.pop("time", None), arrays.pop("line", None)
    table = PointTable(_flatten(file, dataset, arrays), labels=list(map(str, dataset.variables)))
    table.time = None if time is None else read_times(time, _sizes(arrays), choice)
    if line is not None and set(line.dims) <= _sizes(arrays).keys():
        table.line_labels = at_each_point(line.values.astype(str), line, _sizes(arrays))
    table.crs = stated
    keywords = _keywords(file, dataset, arrays)
    table.frame, table.height = stated_frame(keywords), keywords.number("height_over_ell", power=1)
    table.remarks = " ".join(map(keywords.text, ("title", "description", "comment")))
    if (meridian := keywords.number("longitude_of_prime_meridian")) and (
        longitude := table.columns.get("longitude")
    ):
        convert(file, "longitude", longitude, "degrees")
        longitude.values, longitude.unit = longitude.values + meridian, "degrees"
    if value := table.columns.get("value"):
        _complete(value, keywords, "" if chosen_unit(choice, "value") else table.remarks)
    return table


def _selected(file: InputFile, dataset: "Dataset", select: Selection) -> "Dataset":
    for axis, wanted in select.items():
        if axis not in dataset.sizes:
            known = ", ".join(map(str, dataset.sizes))
            raise file.error(f"the option 'select' names {axis!r}, but the dimensions are {known}")
        labels, are_dates = labels_along(dataset, axis)
        dataset = dataset.isel({axis: place_of(file, axis, labels, wanted, are_dates)})
    return dataset


def _choose(file: InputFile, dataset: "Dataset", request: Request) -> "dict[str, DataArray]":
    choice = request.columns
    names = list(map(str, dataset.variables))
    arrays = [dataset[name] for name in dataset.variables]
    chosen = {index for role in choice for index in matches(role, names, choice)}
    describing = companions(dataset)
    labels = list(names)
    for index, array in enumerate(arrays):
        if index in chosen or names[index] in describing or not (role := role_of(array)):
            continue
        role += "2" if names[index].endswith("2") else ""
        # A longitude's standard name goes before any name, but a unit only stands in for one.
        is_stated = matches(role, names, {}) or (role == "height" and matches("radius", names, {}))
        if attribute(array, "standard_name") == role or not is_stated:
            labels[index] = role
    roles = assign_roles(
        file, labels, choice, None, request.with_values, request.quantity, request.has_crs
    )
    shapes = {arrays[roles[axis]].dims for axis in CARTESIAN if axis in roles}
    if len(shapes) > 1 and "x" not in choice:
        raise file.error(
            "its axes x and y are not marked as longitude and latitude. If they are, give the "
            "option 'columns' as longitude=x,latitude=y. If they are a map's, give the option 'crs'"
        )
    line = find_line(file, names, choice, {*roles.values()}, None)
    if request.with_values and "value" not in roles:
        others = [
            index
            for index, array in enumerate(arrays)
            if array.name in dataset.data_vars and array.ndim and array.dtype.kind in "iuf"
            if index not in (*roles.values(), line) and names[index] not in describing
        ]
        widest = [i for i in others if arrays[i].ndim == max(arrays[j].ndim for j in others)]
        if len(widest) > 1:
            # Also where no times are wanted, their variable is not the value.
            named = choice if wants("time", choice) else {}
            time = time_variable(file, dataset, named, {*roles.values()})
            widest = [index for index in widest if index != time]
        if len(widest) == 1:
            roles["value"] = widest[0]
    for role, index in roles.items():
        if arrays[index].dtype.kind not in "iuf":
            raise file.error(f"the {role}, {names[index]!r}, does not hold real numbers")
        if attribute(arrays[index], "standard_name") in ("grid_longitude", "grid_latitude"):
            raise file.error(
                f"the {role}, {names[index]!r}, counts from a rotated pole: add the true "
                "longitudes and latitudes, and choose them with the option 'columns'"
            )
    if (time := time_variable(file, dataset, choice, {*roles.values()})) is not None:
        roles["time"] = time
    if line is not None:
        roles["line"] = line
    return {role: arrays[index] for role, index in roles.items()}


def _sizes(arrays: "dict[str, DataArray]") -> "dict[Hashable, int]":
    by_rank = sorted(arrays.values(), key=lambda array: -array.ndim)
    return {axis: size for array in by_rank for axis, size in array.sizes.items()}


def _flatten(
    file: InputFile, dataset: "Dataset", arrays: "dict[str, DataArray]"
) -> dict[str, Column]:
    sizes = _sizes(arrays)
    positions = [array for role, array in arrays.items() if role not in ("value", "sigma")]
    for axis, size in sizes.items():
        if size > 1 and len(positions) > 1 and not any(axis in each.dims for each in positions):
            check_size(file, str(axis), (size,))
            labels = labels_along(dataset, str(axis))[0]
            raise file.error(
                f"it holds {size} fields along {axis!r} ({examples(labels)}): choose one with the "
                f"option 'select', as in {axis}={examples(labels[:1])}"
            )
    check_size(file, "the grid", tuple(sizes.values()))
    if 0 in sizes.values():
        raise file.error("it holds no points")
    columns = {}
    for role, array in arrays.items():
        name, unit = split_unit(str(array.name))
        in_long_name = split_unit(attribute(array, "long_name"))[1]
        unit = attribute(array, "units", "unit") or unit
        unit = unit or (in_long_name if is_unit(in_long_name) else "")
        # On gravity, "down" only confirms the usual sign.
        is_depth = role.startswith("height") and attribute(array, "positive").lower() == "down"
        values = at_each_point(numbers_of(array), array, sizes)
        columns[role] = Column(name, unit, -values if is_depth else values, description_of(array))
    return columns


def _keywords(file: InputFile, dataset: "Dataset", arrays: "dict[str, DataArray]") -> Keywords:
    """Of the whole file, of the values and of their grid mapping. The nearest to them counts."""
    holders: list[Dataset | DataArray] = [dataset]
    holders += [arrays["value"]] if "value" in arrays else []
    marks = ("grid_mapping_name", "crs_wkt", "spatial_ref")
    mappings = [name for name in dataset.variables if attribute(dataset[name], *marks)]
    named = attribute(holders[-1], "grid_mapping")
    holders += [dataset[name] for name in mappings if name == named or len(mappings) == 1]
    keywords = Keywords(file)
    for holder in holders:
        keywords.entries |= Keywords(file, attribute(holder, "icgem_metadata").splitlines()).entries
        keywords.entries |= {str(key).lower(): str(each) for key, each in holder.attrs.items()}
    return keywords


def _complete(value: Column, keywords: Keywords, remarks: str) -> None:
    """Grids that were converted from other formats say in global attributes what they hold."""
    value.values[value.values == keywords.number("gapvalue")] = np.nan
    functional = keywords.text("functional")
    if value.name not in QUANTITIES and value.name not in FUNCTIONALS:
        value.description += f" {FUNCTIONALS.get(functional.partition(' ')[0], functional)}"
    value.name = FUNCTIONALS.get(value.name, value.name)
    if not value.unit:
        said = (value_unit_in(value.description), keywords.text("units"), keywords.text("unit"))
        stated = next(filter(is_unit, said), "")
        unit = stated or value_unit_in(remarks)
        if value.name not in QUANTITIES or kind_of(unit) == QUANTITIES[value.name].unit:
            value.unit = stated or unit_in_prose(keywords.file, "value", unit)
