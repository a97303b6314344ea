"""Rasters in, as xarray objects, and GeoTIFF out."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from ..._geodesy.crs import as_crs
from ..._support.arrays import Array
from ..atomic import replacing
from ..companions import companions_of
from ..grids.datasets import check_size
from ..text import HeldFile, InputFile, PathLike
from ..unpacking import bare_name
from .private_copy import private_copy

if TYPE_CHECKING:
    from xarray import DataArray, Dataset


class Raster(NamedTuple):
    driver: str
    opened: str  # The ending of the file that GDAL is given.
    contents: dict[str, bytes]


class Cells(NamedTuple):
    """The axes are those of the first row and column. Only in a turned raster do others differ."""

    east: Array
    north: Array
    values: Array
    steps: Array  # East and north: to the next column, and to the next row.

    @classmethod
    def on_axes(cls, east: Array, north: Array, values: Array) -> Self:
        steps = [np.ptp(axis) / (axis.size - 1) for axis in (east, north)]
        return cls(east, north, values, np.diag(steps))


# Drivers that read nothing but the file and its namesakes, by the file's first bytes.
_BY_CONTENT = {
    "GTiff": rb"II[*+]\0|MM\0[*+]",
    "AAIGrid": rb"(?i)\s{0,9}ncols\s+\d",
    "GSAG": rb"DSAA",
    "GSBG": rb"DSBB",
    "GS7BG": rb"DSRB",
    "GXF": rb"(?s).{0,2000}?(^|\n)#(POINTS|ROWS)\s",
    "ISG": rb"(?s).{0,4000}?begin_of_head.{0,3000}?ISG format",
    "ZMap": rb"(!.*\n){0,50}@.*, *GRID *,",
}
_BY_ENDING = {".gtx": "GTX", ".byn": "BYN"}
# Those with a header of their own: its ending and its first bytes, and the data's endings.
_BY_HEADER = {
    "ERS": (".ers", rb"\s*DatasetHeader", ("",)),
    "ENVI": (".hdr", rb"ENVI", (".dat", ".img", ".bil", ".bsq", "")),
    "EHdr": (".hdr", rb"(?is).{0,500}?ncols\s", (".bil", ".flt", ".bsq", ".dem")),
}
_FARTHEST = 1e12  # In any map's unit.
_DESCRIPTIONS = (".prj", ".tfw", ".wld")
_REFERS_ELSEWHERE = re.compile(rb"(?i)DataFile|Translated")


def find_raster(file: HeldFile) -> Raster | None:
    head, suffix = file.content[:8000], Path(file).suffix.lower()
    driver = next((name for name, mark in _BY_CONTENT.items() if re.match(mark, head)), None)
    endings = {each for _, _, data in _BY_HEADER.values() for each in data}
    may_have_header = file.group or suffix in {*endings, ".ers", ".hdr"} or b"\0" in head
    headers = companions_of(file, (".ers", ".hdr")) if may_have_header else {}
    for name, (ending, mark, data) in _BY_HEADER.items():
        if ending in headers and re.match(mark, header := headers[ending].content):
            if name == "ERS" and _REFERS_ELSEWHERE.search(header):
                raise InputFile(file).error("its header refers to another file, which is not read")
            if not (found := companions_of(file, data)):
                raise InputFile(file).error(
                    "the file of data that this header describes is missing"
                )
            kind = next(each for each in data if each in found)
            contents = {ending: header, kind: found[kind].content} | _descriptions(file)
            return Raster(name, ending if name == "ERS" else kind, contents)
    if driver := driver or _BY_ENDING.get(suffix):
        ending = suffix if suffix in _BY_ENDING else ".gxf" if driver == "GXF" else ".tif"
        return Raster(driver, ending, {ending: file.content} | _descriptions(file))
    return None


def _descriptions(file: HeldFile) -> dict[str, bytes]:
    return {ending: each.content for ending, each in companions_of(file, _DESCRIPTIONS).items()}


@contextmanager
def _opened(file: HeldFile, raster: Raster) -> Iterator[Any]:
    import rasterio

    with (
        private_copy(file, raster.contents) as stem,
        warnings.catch_warnings(action="ignore", category=rasterio.errors.NotGeoreferencedWarning),
        rasterio.Env(
            CPL_VSIL_CURL_ALLOWED_FILENAME="none", GDAL_PAM_ENABLED=False, RAW_CHECK_FILE_SIZE=True
        ),
        rasterio.open(stem + raster.opened, driver=raster.driver) as source,
    ):
        matrix = source.transform
        if matrix.is_identity or matrix.is_degenerate or not (np.abs(matrix) < _FARTHEST).all():
            raise InputFile(file).error("it does not say where its cells lie")
        check_size(InputFile(file), "the raster", (source.count, *source.shape))
        yield source


def _band(source: Any, band: int) -> Any:
    values = source.read(band, masked=True, out_dtype=np.float64).filled(np.nan)
    return values * source.scales[band - 1] + source.offsets[band - 1]


def read_raster(file: HeldFile, raster: Raster) -> "Dataset":
    """A variable for each band, and the cells' centres as `easting` and `northing`."""
    import xarray

    with _opened(file, raster) as source:
        rows, columns = (np.arange(size) + 0.5 for size in source.shape)
        matrix, dimensions = source.transform, ("row", "column")
        east, north = matrix.c + matrix.a * columns, matrix.f + matrix.e * rows
        axes = {"easting": ("column", east), "northing": ("row", north)}
        if matrix.b or matrix.d:
            turned = east + matrix.b * rows[:, None], north[:, None] + matrix.d * columns
            axes = {name: (dimensions, each) for name, each in zip(axes, turned, strict=True)}  # type: ignore[misc]
        dataset = xarray.Dataset(coords=axes, attrs=source.tags())
        for band, unit, label in zip(
            source.indexes, source.units, source.descriptions, strict=True
        ):
            name = re.sub(r"^Band \d+$", "", label or "")
            name = name or (bare_name(file) if source.count == 1 else f"band_{band}")
            dataset[name] = dimensions, _band(source, band), {"units": unit or ""}
        if source.crs:
            dataset.attrs["crs_wkt"] = source.crs.to_wkt()
    return dataset


def read_cells(file: HeldFile, raster: Raster) -> tuple[Cells, str | None]:
    """Those of its first band, and the system that it states."""
    with _opened(file, raster) as source:
        matrix, (rows, columns) = source.transform, map(np.arange, source.shape)
        steps = np.array([(matrix.a, matrix.d), (matrix.b, matrix.e)])
        east, north = (matrix.c, matrix.f) + steps.sum(axis=0) / 2
        axes = east + matrix.a * columns, north + matrix.e * rows
        return Cells(*axes, _band(source, 1), steps), source.crs.to_wkt() if source.crs else None


def read_geographic_raster(file: HeldFile, raster: Raster) -> "DataArray":
    """Its first band over longitude and latitude. A projected one is resampled."""
    import xarray
    from rasterio import warp

    with _opened(file, raster) as source:
        values, matrix, crs = _band(source, 1), source.transform, source.crs
        if crs and (as_crs(crs).is_projected or matrix.b or matrix.d):
            bands, matrix = warp.reproject(
                values,
                src_transform=matrix,
                src_crs=crs,
                dst_crs="EPSG:4326",
                src_nodata=np.nan,
                dst_nodata=np.nan,
                resampling=warp.Resampling.bilinear,
            )
            values = bands.reshape(bands.shape[-2:])
        rows, columns = (np.arange(size) + 0.5 for size in values.shape)
        axes = {"latitude": matrix.f + matrix.e * rows, "longitude": matrix.c + matrix.a * columns}
        name = source.descriptions[0] or "band_1"
        return xarray.DataArray(values, axes, list(axes), name, {"units": source.units[0] or ""})


def write_geotiff(path: PathLike, bands: Sequence["DataArray"]) -> None:
    """Each node is the centre of a cell."""
    import rasterio

    first = bands[0]
    north, east = (first[axis].values for axis in first.dims)
    upward, across = (np.ptp(axis) / (axis.size - 1) for axis in (north, east))
    if not all(
        np.allclose(np.diff(axis), np.diff(axis).mean(), rtol=1e-3) for axis in (north, east)
    ):
        raise ValueError("a GeoTIFF needs evenly spaced nodes: give --spacing")
    matrix = rasterio.Affine(across, 0, east[0] - across / 2, 0, -upward, north[-1] + upward / 2)
    layout = {"height": north.size, "width": east.size, "count": len(bands), "transform": matrix}
    layout |= {"crs": first["crs"].attrs["crs_wkt"], "nodata": np.nan, "compress": "deflate"}
    with (
        replacing(path) as temporary,
        rasterio.Env(GDAL_PAM_ENABLED=False),
        rasterio.open(temporary, "w", "GTiff", dtype="float64", **layout) as target,
    ):
        target.write(np.array([band.values[::-1] for band in bands]))
        target.descriptions = [band.name for band in bands]
        target.units = [band.attrs["units"] for band in bands]
        tags = first.attrs.keys() & {"evaluated_on", "north", "slab_density"}
        target.update_tags(**{key: first.attrs[key] for key in tags})
