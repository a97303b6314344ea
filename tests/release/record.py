"""Records the installed release in a new folder: python tests/release/record.py FOLDER"""

import json
import lzma
import os
import pickle
import subprocess
import sys
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas

import geopursuit as gp
from geopursuit._simulation import shipped_egm2008
from interface import command_flags, predictions, python_names

LINES = [
    "simulate truth.gfc -o points.csv --reuter 8 --sigma 0.01",
    "simulate truth.gfc -o months/2008-01.csv --reuter 6 --min-degree 2 --noise 0.01 --seed 1",
    "simulate truth.gfc -o months/2008-02.csv --reuter 6 --min-degree 2 --noise 0.01 --seed 2",
    "fit points.csv -o model.json --reference reference.gfc --regularization 1 --noise-level 0"
    " --max-iterations 6 --history history.jsonl",
    "export model.json -o grid.nc --spacing 60",
    "series months -o series --method lrfmp --regularization 1e-4 --max-iterations 3"
    " --basin basin.txt",
]


def run(line):
    subprocess.run([sys.executable, "-m", "geopursuit", *line.split()], check=True)


def write_entries(name, entries):
    lines = (f"{json.dumps(key)}: {json.dumps(entries[key])}" for key in sorted(entries))
    Path(name).write_text("{\n" + ",\n".join(lines) + "\n}\n")


def write_survey():
    random = np.random.default_rng(0)
    stations = (*random.uniform(10, 11, (2, 30)), 6.38e6)
    gravity = 20 * np.sin(3 * stations[0]) * np.cos(4 * stations[1]) + random.normal(0, 1, 30)
    model = gp.fit(gp.Observations(stations, gravity, quantity="gravity_anomaly")).model
    model.save("survey.json")
    pack("survey.json")
    return model.standard_deviation((10.5, [10.2, 10.8], 6.39e6), "gravity_anomaly").tolist()


def write_estimates():
    """Models of collocation, with all that their format can hold, and what each predicts."""
    random = np.random.default_rng(0)
    line, along = np.divmod(np.arange(48), 12)
    east, north = np.where(line < 3, [along, 4 * line + 1], [5.5 + 0 * along, along])
    gravity = random.normal(20 * np.sin(east / 3) * np.cos(north / 4) + 2 * line + 50, 0.3)
    table = {"easting": 5e5 + 2e3 * east, "northing": 11.5e5 + 2e3 * north, "elevation": 300 + east}
    table |= {"line": line, "time_s": 10 * np.arange(48), "gravity_disturbance": gravity}
    pandas.DataFrame(table).to_csv("lines.csv", index=False)
    run("fit lines.csv -o lines.json --crs EPSG:32632 --bouguer 2670 --reference truth.gfc")
    run("export lines.json -o lines.tif --spacing 4000")

    points = gp.reuter_grid(10, 9e6)
    values = gp.Model([gp.Kernel(30, 20, 0.5)], [10]).predict(points)
    data = gp.Observations(points, random.normal(values, 0.1), line=np.arange(values.size) // 50)
    gp.fit(data, "collocation", max_degree=6).model.save("orbit.json")

    stations, field = (*random.uniform(0, 20, (2, 40)), 6.379e6), shipped_egm2008().cut(3, 24)
    gravity = random.normal(field.predict(stations, "gravity_anomaly"), 0.5)
    data = gp.Observations(stations, gravity, quantity="gravity_anomaly")
    gp.fit(data, reference=field.cut(3, 16)).model.compress(0.1).save("compressed.json")
    names = ["lines.json", "orbit.json", "compressed.json"]
    for name in names:
        pack(name)
    return {f"{name}.xz": predictions(f"{name}.xz") for name in ["survey.json", *names]}


def write_water():
    random = np.random.default_rng(0)

    def month(index):
        lake = gp.Model([gp.Kernel(30, 20, 0.8)], [0.001 * index]).to_harmonics(20)
        cilm = lake.cilm + random.normal(0, 1e-12, lake.cilm.shape)
        return replace(lake, cilm=cilm, epoch=datetime(2004 + index // 12, 1 + index % 12, 15))

    months = [month(index) for index in range(36)]
    gp.water(months, borders=["basin.txt"]).save_learnt("learnt.json")
    pack("learnt.json")
    month(36).save("2007-01.gfc")
    new = gp.water(["2007-01.gfc"], learnt="learnt.json.xz").months[0]
    return new.mean_over("basin.txt", "water_height")


def pack(name):
    Path(f"{name}.xz").write_bytes(lzma.compress(Path(name).read_bytes()))
    Path(name).unlink()


def write_files():
    atoms = [
        gp.Harmonic(4, -3),
        gp.Slepian(40.0, -25.0, 50.0, 20.0, 4),
        gp.Kernel(-120.0, 35.0, 0.6),
        gp.Wavelet(170.0, -60.0, 0.5),
    ]
    cilm = np.zeros((2, 3, 3))
    cilm[0, 0, 0], cilm[0, 2, 0] = 1, -4.84e-4
    reference = gp.Harmonics(cilm, tide_system="zero_tide", name="reference")
    reference.save("reference.gfc")
    (reference + gp.Model(atoms, [1, 2, 3, 4]).to_harmonics(8)).save("truth.gfc")
    gp.Dictionary(atoms).save("dictionary.json")
    Path("basin.txt").write_text("20 10\n40 10\n40 30\n20 30\n")
    Path("months").mkdir()
    for line in LINES:
        run(line)
    Path("series/series.png").unlink()

    data = gp.read_observations("points.csv")
    options = {"reference": reference, "regularization": 1, "noise_level": 0}
    result = gp.fit(data, "lrfmp", max_iterations=4, checkpoint="checkpoint.json", **options)
    Path("objects.pickle").write_bytes(pickle.dumps((data, gp.Dictionary(atoms), result)))

    points = gp.reuter_grid(3, 6.5e6)
    models = ["model.json", "checkpoint.json", "series/2008-01.json", "series/2008-02.json"]
    values = {name: gp.load_model(name).predict(points).tolist() for name in models}
    values["restored"] = gp.load_model("model.json").predict(points, restore=True).tolist()
    values["dictionary"] = gp.Model(atoms, [1, 2, 3, 4]).predict(points).tolist()
    write_entries("values.json", values)
    write_entries("estimates.json", {"survey": write_survey(), "water": write_water()})
    write_entries("predictions.json", write_estimates())


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    write_entries("python.json", python_names())
    write_entries("flags.json", command_flags())
    write_files()
