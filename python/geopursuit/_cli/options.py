"""From the flags that a command got to the keywords of the Python functions."""

from collections import UserDict
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from .._body import Body, BodyLike, as_body, body_of_radius
from .._dictionary import Dictionary, load_dictionary
from .._files.coefficients.reading import read_harmonics
from .._files.points.reading import Options
from .._files.text import hold
from .._fit import DEFAULTS
from .._model import load_model
from .reporting import warn

_READING = {each.name for each in fields(Options)} - {"quantity", "sigma", "geoid"}


def is_given(name: str) -> bool:
    """Whether a flag was typed. A survey's model has other defaults than the flags declare."""
    return click.get_current_context().get_parameter_source(name) is not ParameterSource.DEFAULT


class Flags(UserDict[str, Any]):
    """Notes which flags a command looks at. One that was typed and never looked at did nothing."""

    def __init__(self, flags: dict[str, Any]) -> None:
        super().__init__(flags)
        self._unseen = dict.fromkeys(flags)

    def __getitem__(self, name: str) -> Any:
        self._unseen.pop(name, None)
        return self.data[name]

    def paths(self) -> list[Path]:
        return [value for value in self.data.values() if isinstance(value, Path)]

    def warn_of_unused(self, task: str) -> None:
        for name in filter(is_given, self._unseen):
            warn(f"--{name.replace('_', '-')} does nothing for {task}, so it is ignored")


def reading_options(flags: Mapping[str, Any], field: BodyLike | None = None) -> dict[str, Any]:
    """The keywords of the point readers among the flags, for positions on the body of `field`."""
    options = {name: flags[name] for name in _READING if flags.get(name) is not None}
    if flags["geoid"]:
        options["geoid"] = hold(flags["geoid"])  # It may be a pipe, and serve many files.
    if field is not None:
        body = as_body(field)
        if flags["body"] and not body.is_like(as_body(flags["body"])):
            raise ValueError(f"--body is {flags['body']}, but the field is of {body.label}")
        options["body"] = body
    if crs := getattr(field, "crs", None):
        options["usual_crs"] = crs
    return options


def body_of_fit(options: dict[str, Any]) -> Body | None:
    """The body that the keywords of `fit` speak of, with the sphere that the model will have."""
    named = (options.get(name) for name in ("initial", "reference", "body"))
    body = next((as_body(each) for each in named if each is not None), None)
    if "reference_radius" not in options:
        return body
    radius = options["reference_radius"]
    return Body(radius, options.get("gm", (body or body_of_radius(radius)).gm))


def fit_options(flags: dict[str, Any]) -> dict[str, Any]:
    """The keywords of `fit` among the flags, with their files read."""
    options = {name: flags[name] for name in DEFAULTS if flags.get(name) is not None}
    if options.get("iterative") is False:
        del options["iterative"]  # To pass it on at all would ask for a pursuit.
    if "reference" in options:
        reference = read_harmonics(options["reference"], flags["epoch"])
        options["reference"] = reference.cut(max_degree=flags["reference_degree"])
    elif flags["reference_degree"] is not None or flags["epoch"] is not None:
        raise ValueError("--reference-degree and --epoch need --reference")
    if "initial" in options:
        options["initial"] = load_model(options["initial"])
    if name := options.get("dictionary"):
        preset = {"starting": Dictionary.starting, "manual": Dictionary.manual}.get(name)
        options["dictionary"] = preset() if preset else load_dictionary(name)
    return options
