import json
from pathlib import Path

import ensaio


def test_the_real_survey_is_fitted_and_mapped(command, data_folder, monkeypatch):
    monkeypatch.setenv("ENSAIO_DATA_DIR", str(data_folder.resolve() / "ensaio"))
    printed = command("demo --survey -o here --json")
    assert json.loads(printed.out)["points"] == 14359
    assert "$ geopursuit fit here/stations.csv.xz" in printed.err
    assert {path.name for path in Path("here").glob("*.png")} == {
        "bouguer.png",
        "bouguer-error.png",
    }


def test_a_failed_download_names_its_cause(command, monkeypatch):
    def fail(version):
        raise ConnectionError("no route")

    monkeypatch.setattr(ensaio, "fetch_southern_africa_gravity", fail)
    assert "could not be downloaded: no route" in command("demo --survey", status=2).err
