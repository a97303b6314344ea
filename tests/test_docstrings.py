"""Every public name has a docstring in numpydoc's form, and its examples are true."""

import doctest
import inspect

import matplotlib.pyplot
import numpy as np
import pytest
from numpydoc.validate import validate

import geopursuit as gp
from release.interface import python_names

# numpydoc's codes for what we do not ask: quotes on a line of their own, a longer summary, "See
# also", a summary that is a verb, and a capital at the start of a description, which may be code.
WAIVED = {"GL01", "ES01", "SA01", "SS05", "PR08", "RT04"}
# Their class, or the function that returns it, has the example.
SHARED_EXAMPLES = ("MatchingPursuit.", "WaterResult")


def resolve(name):
    value = gp
    for part in name.split("."):
        value = getattr(value, part)
    return value


NAMES = [
    name
    for name, parameters in python_names().items()
    if hasattr(gp, name.partition(".")[0])
    and parameters is not None
    and (inspect.getmodule(resolve(name)) or inspect).__name__.startswith("geopursuit")
    and "__" not in name
]


@pytest.mark.parametrize("name", NAMES)
def test_a_docstring_is_complete(name):
    waived = WAIVED | ({"EX01"} if name.startswith(SHARED_EXAMPLES) else set())
    text = inspect.getdoc(resolve(name))
    if "\nAttributes\n" in text and "\nParameters\n" not in text:
        waived |= {"PR01"}  # Only the package makes these.
    errors = validate(f"geopursuit.{name}")["errors"]
    assert [message for code, message in errors if code not in waived] == []


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", [name for name in NAMES if ">>>" in resolve(name).__doc__])
def test_the_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(resolve(name))
    examples = doctest.DocTestParser().get_doctest(text, {"gp": gp, "np": np}, name, None, None)
    failed, tried = doctest.DocTestRunner().run(examples)
    matplotlib.pyplot.close("all")
    assert failed == 0
    assert tried > 0
