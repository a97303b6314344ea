"""Output to streams, and users' text in tables and pictures."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest

from geopursuit._cli.figures import drawing
from geopursuit._files.atomic import replacing
from geopursuit._files.tables.output import write_rows
from samples import SOURCES

PREDICT = "predict model.json points.csv"


@pytest.fixture
def table(command):
    SOURCES.save("model.json")
    Path("points.csv").write_text("lon,lat,radius\n10,20,7e6\n")
    return command(PREDICT).out


def test_stdout_is_appended_to_and_gets_no_summary(table):
    Path("all.csv").write_text("before\n")
    with Path("all.csv").open("a") as file:
        line = [sys.executable, "-m", "geopursuit", *PREDICT.split(), "-o", "/dev/stdout"]
        done = subprocess.run(line, stdout=file, stderr=subprocess.PIPE, text=True, check=True)
    assert Path("all.csv").read_text() == "before\n" + table
    assert "points" in done.stderr


@pytest.mark.parametrize("folder", ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"])
@pytest.mark.parametrize("linked", [False, True])
def test_a_descriptor_keeps_its_position(command, table, folder, linked):
    if not Path(folder).exists():
        pytest.skip(f"this system has no {folder}")
    with Path("all.csv").open("wb", buffering=0) as file:
        file.write(b"before\n")
        path = f"{folder}/{file.fileno()}"
        Path("link.csv").symlink_to(path)
        command(f"{PREDICT} -o {'link.csv' if linked else path}")
        file.write(b"after\n")
    assert Path("all.csv").read_text() == f"before\n{table}after\n"


def test_a_named_pipe_gets_all_or_nothing(command, table):
    os.mkfifo("pipe")
    with os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)) as reader:
        with pytest.raises(ZeroDivisionError):
            write_rows("pipe", ["inverse"], ([1 / number] for number in (1, 0)))
        command(f"{PREDICT} -o pipe")
        assert reader.read() == table
    assert Path("pipe").is_fifo()


@pytest.mark.parametrize(
    "line",
    [
        "simulate field.gfc --reuter 3 -o",
        "export model.json --atoms -o",
        "fit data.csv --method lrfmp --max-iterations 1 --regularization 1e-6 -o m.json --history",
    ],
    ids=lambda line: line.split()[0],
)
def test_other_commands_append_to_a_stream(command, table, line):
    SOURCES.to_harmonics(4).save("field.gfc")
    command("simulate field.gfc --reuter 3 -o data.csv")
    command(f"{line} plain.csv")
    Path("all.csv").write_text("before\n")
    with Path("all.csv").open("a") as file:
        Path("link.csv").symlink_to(f"/dev/fd/{file.fileno()}")
        command(f"{line} link.csv")
    before, *rows = Path("all.csv").read_text().splitlines()
    plain = Path("plain.csv").read_text().splitlines()
    assert (before, len(rows), rows[0][:20]) == ("before", len(plain), plain[0][:20])


def test_what_cannot_be_written_to_is_refused(command, table):
    Path("kept").write_text("kept")
    with Path("kept").open() as file:
        assert "reading only" in command(f"{PREDICT} -o /dev/fd/{file.fileno()}", 2).err
    assert Path("kept").read_text() == "kept"
    Path("loop").symlink_to("loop")
    assert "symbolic links" in command(f"{PREDICT} -o loop", 2).err


def test_a_link_to_a_file_stays_a_link(tmp_path):
    (tmp_path / "link").symlink_to("file")
    with replacing(tmp_path / "link") as temporary:
        temporary.write_text("new")
    assert ((tmp_path / "link").is_symlink(), (tmp_path / "file").read_text()) == (True, "new")


def test_no_text_becomes_a_formula(tmp_path):
    cells = ["=1+1.csv", "+a", "-a", "@a", "\t=a", "a\r=b", "a-b", "\udcff", -1.5]
    write_rows(tmp_path / "table.csv", ["=name"], ([cell] for cell in cells))
    with (tmp_path / "table.csv").open(newline="") as file:
        read = [cell for (cell,) in csv.reader(file)]
    assert read[:6] == ["'=name", "'=1+1.csv", "'+a", "'-a", "'@a", "'\t=a"]
    assert read[6:] == ["a\n=b", "a-b", r"\udcff", "-1.5"]


def test_dollar_signs_in_a_picture_are_text(tmp_path):
    with matplotlib.rc_context({"svg.fonttype": "none"}), drawing(tmp_path / "a.svg") as axes:
        axes.plot([1, 2], label="b$^$.gfc")
        axes.legend()
        axes.set_title("a$_$.txt")
    assert all(text in (tmp_path / "a.svg").read_text() for text in (">a$_$.txt<", ">b$^$.gfc<"))
