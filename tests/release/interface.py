"""The Python names, the command line and a model's results, as plain values to record."""

import dataclasses
import inspect

import geopursuit as gp
from geopursuit import plot
from geopursuit._cli import commands
from geopursuit._model import Level
from geopursuit._result import Estimate, Levelling, Line, Outlier

# They have no public name, but results hold them, and programs unpack them.
_TUPLES = (Estimate, Level, Levelling, Line, Outlier)
_OPERATORS = ("__add__", "__sub__", "__len__", "__iter__", "__getitem__")


def _parameters(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def _members(name, kind):
    if dataclasses.is_dataclass(kind):
        yield from ((f"{name}.{field.name}", None) for field in dataclasses.fields(kind))
    for member in dir(kind):
        inherited = hasattr(BaseException, member) and issubclass(kind, BaseException)
        if member in _OPERATORS or not (member.startswith("_") or inherited):
            value = getattr(kind, member)
            yield f"{name}.{member}", _parameters(value) if callable(value) else None


def python_names():
    """The parameters of each name, or None for what is not called."""
    names = {f"plot.{name}": _parameters(getattr(plot, name)) for name in plot.__all__}
    names |= {kind.__name__: _parameters(kind) for kind in _TUPLES}
    for name in gp.__all__:
        value = getattr(gp, name)
        is_class = inspect.isclass(value)
        names[name] = _parameters(value) if is_class or inspect.isroutine(value) else None
        if is_class:
            names.update(_members(name, value))
    return names


def command_flags():
    """What each spelling of each flag takes. Arguments go by their place."""
    flags = {}
    for name, command in {"": commands, **commands.commands}.items():
        for place, each in enumerate(command.params):
            facts = each.to_info_dict()
            is_option = facts["param_type_name"] == "option"
            plain = isinstance(facts["default"], str | int | float)
            for spelling in [*each.opts, *each.secondary_opts] if is_option else [place]:
                flags[f"{name} {spelling}".strip()] = {
                    "type": facts["type"]["param_type"],
                    "values": 0 if facts.get("is_flag") else each.nargs,
                    "repeats": each.multiple,
                    "required": each.required,
                    "default": facts["default"] if plain else None,
                    "choices": list(facts["type"].get("choices", [])),
                }
    return flags


def predictions(path):
    """Of a model with error bars, over the recorded surveys."""
    model, points = gp.load_model(path), ([9.1, 10.5], [10.5, 10.2], 6.381e6)
    return {
        quantity: {
            "values": model.predict(points, quantity, restore=True).tolist(),
            "bars": model.standard_deviation(points, quantity).tolist(),
        }
        for quantity in ("gravity_anomaly", "geoid_height", "radial_gradient")
    }
