import re
import tomllib

import pytest

import geopursuit as gp
from manual import PAGES, ROOT, TUTORIALS, blocks, pictures, run_tutorial

NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"


def words_and_numbers(line):
    return re.sub(NUMBER, "#", line).split(), [float(each) for each in re.findall(NUMBER, line)]


def near(number):
    """A figure like 0.7 may tip over to the next digit, which is more than a tenth of it."""
    last_digit = re.fullmatch(r"-?0\.(0*)\d", number)
    step = 1.001 * 10 ** -(len(last_digit[1]) + 1) if last_digit else 0
    return pytest.approx(float(number), rel=0.1, abs=step)


def is_printed(line, printed):
    """Another processor may choose other atoms, so the numbers need only be near."""
    expected = words_and_numbers(line)[0], list(map(near, re.findall(NUMBER, line)))
    return expected in map(words_and_numbers, printed.splitlines())


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "python") and page not in TUTORIALS],
    ids=lambda page: page.name,
)
def test_the_python_examples_run(page, command, capsys):
    if page.name == "README.md":
        command("demo")
    for block in blocks(page, "python"):
        exec(block, {})
    assert "<FitResult: " in capsys.readouterr().out


@pytest.mark.tutorial
@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.stem)
def test_a_tutorial_prints_and_draws_what_it_shows(page, tmp_path, request):
    data_folder = None if page.stem == "paper" else request.getfixturevalue("data_folder")
    outputs = run_tutorial(page, tmp_path, data_folder)
    lines = [(line, printed) for printed, shown in outputs for line in shown.splitlines()]
    assert len(lines) == sum(len(block.splitlines()) for block in blocks(page, "text")) > 0
    assert [each for each in lines if each[0] != "..." and not is_printed(*each)] == []
    assert [name for name in pictures(page) if not (tmp_path / name).exists()] == []


@pytest.mark.tutorial
def test_the_terrain_example_gives_back_the_terrain_between_stations(capsys):
    exec(blocks(ROOT / "docs/surveys.md", "py")[-1], names := {})
    error = float(capsys.readouterr().out.split()[-1])
    assert error < 0.1 * names["terrain"].gravity(names["places"], "g_z").std()


def test_the_documented_model_file_opens(tmp_path):
    (tmp_path / "model.json").write_text(blocks(ROOT / "docs/file-formats.md", "json")[0])
    assert gp.load_model(tmp_path / "model.json").atoms == (
        gp.Harmonic(7, -3),
        gp.Kernel(-120, 35, 0.7),
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)[#)]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_public_name_is_in_the_reference():
    reference = (ROOT / "docs/reference/python.md").read_text(encoding="utf-8")
    assert set(re.findall(r"auto(?:class|function|exception):: (\w+)", reference)) == set(
        gp.__all__
    ) - {"Atom"}


def test_the_citation_is_of_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()
