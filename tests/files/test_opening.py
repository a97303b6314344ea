"""Compression, archives and pipes, which every reader shares."""

import bz2
import gzip
import io
import lzma
import os
import tarfile
import tracemalloc
import zipfile
import zlib

import pytest

import geopursuit as gp
from geopursuit._files import text, unpacking
from samples import earth

POINTS = b"longitude,latitude,radius,value\n10,20,7000000,1.5\n30,40,7000000,-2.5\n"


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def xz(content):
    return lzma.compress(content, preset=0)


PACKERS = {
    "gzip": gzip.compress,
    "xz": xz,
    "bzip2": bz2.compress,
    "zip": lambda content: zipped({"in/": "", "in/a": content, "__MACOSX/._a": "", "README": ""}),
    "xz streams": lambda content: xz(content[:9]) + bytes(4) + xz(content[9:]),
    "bzip2 streams": lambda content: bz2.compress(content[:9]) + bz2.compress(content[9:]),
    "nested": lambda content: zipped({"a.gz": gzip.compress(content)}),
}


@pytest.fixture
def stored(tmp_path):
    def store(content):
        (tmp_path / "file").write_bytes(content)
        return tmp_path / "file"

    return store


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_packed_files(stored, pack):
    assert gp.read_observations(stored(pack(POINTS))).values.tolist() == [1.5, -2.5]
    with pytest.raises(ValueError, match=r"file: .* data, which are damaged or cut short"):
        gp.read_observations(stored(pack(POINTS)[:-12]))


def test_content_that_is_measured_before_it_is_kept(stored, monkeypatch):
    monkeypatch.setattr(unpacking, "_KEPT_UNMEASURED", 10)
    monkeypatch.setattr(unpacking, "_PIECE", 7)
    for pack in PACKERS.values():
        assert text.InputFile(stored(pack(POINTS))).read_bytes() == POINTS


@pytest.mark.parametrize("kind", ["gzip", "xz", "bzip2", "zip", "nested", "workbook"])
def test_the_limit_holds_without_the_memory_being_taken(stored, monkeypatch, kind):
    monkeypatch.setattr(text, "LARGEST_FILE", 2**20)
    monkeypatch.setattr(unpacking, "_PIECE", 2**16)
    pack = PACKERS.get(kind, lambda content: zipped({"[Content_Types].xml": "", "xl/a": content}))
    path = stored(pack(bytes(2**24)))
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="file: it holds more than the limit of 1 MiB"):
            gp.read_harmonics(path)
        assert tracemalloc.get_traced_memory()[1] < 2**22
    finally:
        tracemalloc.stop()


def with_largest_dictionary():
    content = bytearray(xz(POINTS))
    content[16] = 40  # In the block's header, which ends with its checksum.
    content[20:24] = zlib.crc32(content[12:20]).to_bytes(4, "little")
    return bytes(content)


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (zipped({"a.csv": POINTS, "b.csv": POINTS}), "2 files .'a.csv', 'b.csv'"),
        (zipped({}), "holds no file"),
        (zipped({"a": POINTS}, zipfile.ZIP_BZIP2), "another method"),
        (xz(xz(xz(xz(POINTS)))), "packed more than 3 times"),
        (xz(POINTS) + b"!" + xz(POINTS), "damaged"),
        (with_largest_dictionary(), "xz dictionary"),
        (xz(tarfile.TarInfo("a").tobuf()), "tar archive"),
    ],
    ids=range(7),
)
def test_archives_that_are_refused(stored, content, complaint):
    with pytest.raises(ValueError, match=f"file: .*{complaint}"):
        gp.read_harmonics(stored(content))


def test_a_workbook_stays_packed(stored):
    workbook = zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""})
    assert text.InputFile(stored(gzip.compress(workbook))).read_bytes() == workbook


@pytest.mark.parametrize("name", ["a.b.csv", "a.b.csv.xz", "a.b.gfc.ZIP", "a.b.txt.gz.zip"])
def test_the_bare_name(name):
    assert unpacking.bare_name(name) == "a.b"


@pytest.mark.parametrize("pack", [bytes, gzip.compress], ids=["plain", "packed"])
@pytest.mark.parametrize("name", ["points", "field", "model", "dictionary"])
def test_a_pipe_gives_what_its_file_does(command, tmp_path, name, pack):
    model = gp.Model([gp.Harmonic(2, 1)], [3.0], reference=earth(4))
    model.save(tmp_path / "model")
    earth(4).save(tmp_path / "field")
    gp.Dictionary(model.atoms).save(tmp_path / "dictionary")
    (tmp_path / "points").write_bytes(POINTS)
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb"):
        with os.fdopen(writing, "wb") as pipe:
            pipe.write(pack((tmp_path / name).read_bytes()))
        assert command(f"info /dev/fd/{reading}").out == command(f"info {name}").out


def test_packed_models_and_dictionaries_load_in_python(stored, tmp_path):
    model = gp.Model([gp.Harmonic(2, 1)], [3.0])
    model.save(tmp_path / "model")
    content = (tmp_path / "model").read_bytes()
    for other in (xz(content), content.decode().encode("utf-16")):
        assert gp.load_model(stored(other)) == model
        assert gp.load_dictionary(stored(other)) == gp.Dictionary(model.atoms)


def test_an_error_in_a_packed_model_names_its_file(command, stored):
    stored(xz(b'{"format": 1'))
    assert "the model file:" in command("info file", 2).err


def test_a_warning_points_at_the_line_of_the_caller(tmp_path):
    (tmp_path / "points.csv").write_text("lon,lat,radius,value\n0,0,7e6,1\n1,1,7e6,\n")
    with pytest.warns(UserWarning, match="points.csv") as caught:
        gp.read_observations(tmp_path / "points.csv")
    assert {each.filename for each in caught} == {__file__}
