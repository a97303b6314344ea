"""Reading a month of an orbit from files, beside the default fit of the same rows."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import xarray

import geopursuit as gp
from geopursuit._files.tables.output import write_points
from geopursuit._simulation import add_noise, shipped_egm2008
from harness import Rows, isolated, peak_megabytes, report, timed
from problems import orbit

FILES = {
    "as simulate writes it": "simulated.csv",
    "ISO dates, fixed decimals": "dated.csv",
    "aligned with spaces, no times": "aligned.txt",
    "netCDF": "track.nc",
}


def write_files(folder: Path, count: int) -> None:
    simulated, dated, aligned, netcdf = (folder / name for name in FILES.values())
    points, seconds = orbit(count), np.linspace(0, 30 * 86400, count)
    values = add_noise(shipped_egm2008().predict(points), np.random.default_rng(0), 0.05)
    write_points(simulated, points, None, {"value": values, "time_s": seconds})
    columns = dict(
        zip(("longitude", "latitude", "radius", "value"), (*points, values), strict=True)
    )
    dates = np.datetime64("2021-07-01") + (1e3 * seconds).astype("timedelta64[ms]")
    with dated.open("w") as file:
        file.write(",".join(["time", *columns]) + "\n")
        entries = zip(np.datetime_as_string(dates), *columns.values(), strict=True)
        file.writelines(map("%sZ,%.6f,%.6f,%.3f,%.5f\n".__mod__, entries))
    np.savetxt(aligned, np.column_stack([*columns.values()]), "%14.6f", header=" ".join(columns))
    time = ("time", seconds, {"units": "seconds since 2021-07-01"})
    variables = {name: ("time", column) for name, column in columns.items()}
    xarray.Dataset(variables, {"time": time}).to_netcdf(netcdf)


def read(path: Path) -> tuple[float, float]:
    return timed(gp.read_observations, path)[1], peak_megabytes()


def fit(path: Path) -> tuple[float, float]:
    return timed(gp.fit, gp.read_observations(path))[1], peak_megabytes()


def rows(count: int, with_fit: bool) -> Rows:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        isolated(write_files, folder, count)
        fitting = None
        if with_fit:
            fitting, megabytes = isolated(fit, folder / "simulated.csv")
            yield "`gp.fit`", count, "", f"{fitting:.1f} s", f"{megabytes:.0f} MB", "1"
        for label, name in FILES.items():
            seconds, megabytes = isolated(read, folder / name)
            yield (
                *(label, count, f"{(folder / name).stat().st_size / 2**20:.0f} MB"),
                *(f"{seconds:.1f} s", f"{megabytes:.0f} MB"),
                f"{seconds / fitting:.2f}" if fitting else "",
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--no-fit", action="store_true", help="only read")
    flags = parser.parse_args()
    header = ["file", "rows", "size", "time", "peak memory", "time over the fit's"]
    report("reading", header, rows(flags.rows, not flags.no_fit))
