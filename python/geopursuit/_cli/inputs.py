"""Opening what the commands are given."""

import importlib.util
from collections.abc import Mapping, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any, TypeAlias

from .._files.coefficients.reading import read_harmonics
from .._files.streams import is_stream
from .._files.text import HeldFile, InputFile, PathLike, hold
from .._files.unpacking import bare_name
from .._grids.survey import Survey, survey_of
from .._model import Harmonics, Model, core_of, load_model
from .options import is_given
from .reporting import warn

ModelOrHarmonics: TypeAlias = Model | Harmonics


def looks_like_json(file: HeldFile) -> bool:
    start = file.content[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
    return file.name.endswith(".json") or start.startswith(b"{")


def load_field(path: PathLike, epoch: str | None = None) -> ModelOrHarmonics:
    """A model file, or a coefficient file."""
    file = hold(path)
    return load_model(file) if looks_like_json(file) else read_harmonics(file, epoch)


class View:
    """A model or coefficient file, as the flags ask to see it."""

    def __init__(self, path: PathLike, flags: Mapping[str, Any]) -> None:
        self._path, self._flags = path, flags
        self.field = load_field(path, flags["epoch"])
        self.survey = survey_behind(self.field)
        self.whole_model = self.field if isinstance(self.field, Model) else None  # Before a split.
        if flags["regional"] is not None or flags["residual"] is not None:
            self.field = self._part(flags["regional"], flags["residual"])

    def _part(self, regional: float | None, residual: float | None) -> Model:
        if not isinstance(self.field, Model):
            raise ValueError(f"only a model can be split, but {self._path} holds coefficients")
        if None not in (regional, residual) or self._flags["standard_deviation"]:
            raise ValueError("give only one of --regional, --residual and --standard-deviation")
        deep, shallow = self.field.split(depth=residual if regional is None else regional)
        return shallow if regional is None else deep

    @property
    def quantity(self) -> str:
        if is_given("quantity"):
            return str(self._flags["quantity"])
        return self.survey.quantity if self.survey else "potential"

    def with_error_bars(self) -> Model | None:
        """The model, if they are asked for."""
        if not self._flags["standard_deviation"]:
            return None
        if not (isinstance(self.field, Model) and core_of(self.field).has_uncertainty()):
            advice = "A fit by the method 'collocation' gives them"
            raise ValueError(f"{self._path} has no error bars. {advice}")
        return self.field

    def warn_of_long_wavelengths(self) -> None:
        needs_them = self.quantity == "geoid_height" or self.quantity.startswith("deflection")
        if needs_them and self.survey and self.survey.region and not self._flags["restore"]:
            warn(
                f"this {self.quantity} lacks the long wavelengths, which a region's gravity does "
                "not hold: they come from a --reference to the fit, and --restore"
            )


def restoring(field: ModelOrHarmonics, restore: bool) -> dict[str, Any]:
    """The keyword for a model's methods. Coefficients have nothing to restore."""
    if restore and (isinstance(field, Harmonics) or field.reference is None):
        raise ValueError("--restore is given, but this file holds no reference field")
    return {"restore": restore} if isinstance(field, Model) else {}


def survey_behind(field: ModelOrHarmonics) -> Survey | None:
    return survey_of(core_of(field)) if isinstance(field, Model) else None


def files_in(path: Path) -> list[Path]:
    """The visible files of a folder by name, or the one file."""
    if not path.is_dir():
        return [path]
    files = sorted(each for each in path.iterdir() if each.is_file() and each.name[0] != ".")
    if not files:
        raise InputFile(path).error("the folder holds no files")
    return files


def require_distinct_names(folder: Path, files: Sequence[Path]) -> None:
    """Each file's output is named after it, without its endings."""
    if len(set(map(bare_name, files))) < len(files):
        raise ValueError(f"some files of {folder} differ only in their endings")


def require_distinct(output: Path | None, *inputs: Path | None) -> None:
    for given in inputs:
        if output and given and output.exists() and given.exists() and output.samefile(given):
            raise ValueError(f"{output} is an input too, and writing to it would destroy it")


def require_separate(outputs: dict[str, Path | None]) -> None:
    """The keys are the flags. Files that do not exist yet are compared by where they would be."""
    files = {flag: path for flag, path in outputs.items() if path and not is_stream(path)}
    for (flag, path), (other_flag, other) in combinations(files.items(), 2):
        both_exist = path.exists() and other.exists()
        if path.samefile(other) if both_exist else path.resolve() == other.resolve():
            raise ValueError(
                f"{flag} and {other_flag} both name {path}: one would destroy the other"
            )


def is_installed(package: str) -> bool:
    return importlib.util.find_spec(package) is not None


def require_extra(package: str, extra: str) -> None:
    if not is_installed(package):
        raise ValueError(f"this needs {package}: install geopursuit with its extra [{extra}]")
