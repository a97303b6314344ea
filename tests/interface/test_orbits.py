"""`orbit`, against an orbit that is integrated with SciPy, pyshtools and Astropy."""

import json
import zipfile
from datetime import datetime
from types import SimpleNamespace

import numpy as np
import pyshtools
import pytest
from astropy.coordinates import get_body_barycentric
from astropy.time import Time, TimeDelta
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation

import geopursuit as gp
from oracles import GM, RADIUS
from orbit_files import ROTATION, START, sp3_text
from samples import earth

SECONDS = np.arange(0, 3 * 3600, 10.0)
# That of the Earth at 0 h UT1 on that day, by its definition. GPS time was 18 s ahead.
FIRST_ANGLE = 2 * np.pi * (0.7790572732640 + 1.00273781191135448 * 7184.5) - 18 * ROTATION


def sun_and_moon():
    """Splines in the frame of 2000, whose pole is a tenth of a degree off."""
    nodes = np.linspace(0, SECONDS[-1], 5)
    times = Time(START, scale="tai") + TimeDelta(nodes + 19, format="sec")
    earth, sun, moon = (
        get_body_barycentric(name, times).xyz.to_value("m").T for name in ("earth", "sun", "moon")
    )
    return (1.3271244e20, CubicSpline(nodes, sun - earth)), (
        4.9028e12,
        CubicSpline(nodes, moon - earth),
    )


def tidal_pull(gm, body, place):
    direct = (body - place) / np.linalg.norm(body - place) ** 3 - body / np.linalg.norm(body) ** 3
    radius, distance = np.linalg.norm(place), np.linalg.norm(body)
    cosine = place @ body / (radius * distance)
    solid = (1.5 - 7.5 * cosine**2) * place / radius + 3 * cosine * body / distance
    return gm * (direct + 0.3 * RADIUS**5 / (distance**3 * radius**4) * solid)


@pytest.fixture(scope="module")
def fly_from():
    """In the inertial frame, so that it shares no term with the energy balance."""
    cilm = earth(20).cilm.copy()
    cilm[0, 0, 0], cilm[0, 2, 0], cilm[:, 2, 2] = 1, -4.84165e-4, (2.44e-6, -1.4e-6)
    bodies = sun_and_moon()

    def rates(second, state):
        turn = Rotation.from_rotvec([0, 0, FIRST_ANGLE + ROTATION * second])
        x, y, z = turn.inv().apply(state[:3])
        east, north = np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))
        up, south, along = pyshtools.gravmag.MakeGravGridPoint(
            cilm, GM, RADIUS, np.linalg.norm(state[:3]), np.degrees(north), np.degrees(east)
        )
        pull = (turn * Rotation.from_euler("yz", [-north, east])).apply([up, along, -south])
        return np.r_[
            state[3:], pull + sum(tidal_pull(gm, at(second), state[:3]) for gm, at in bodies)
        ]

    def fly(first):
        solution = solve_ivp(
            rates,
            SECONDS[[0, -1]],
            first,
            "DOP853",
            dense_output=True,
            rtol=1e-12,
            atol=1e-8,
            max_step=60,
        ).sol

        def at(seconds):
            states = solution(seconds).T
            back = Rotation.from_rotvec(np.outer(-FIRST_ANGLE - ROTATION * seconds, [0, 0, 1]))
            positions = back.apply(states[:, :3])
            return positions, back.apply(states[:, 3:]) - np.cross([0, 0, ROTATION], positions)

        positions, velocities = at(SECONDS)
        field = gp.Harmonics(cilm, GM, RADIUS)
        return SimpleNamespace(positions=positions, velocities=velocities, field=field, at=at)

    return fly


@pytest.fixture(scope="module")
def flight(fly_from):
    return fly_from([6.83e6, 0, 0, 0, 400, 7630])


def write_table(path, seconds, header, *columns):
    dates = np.datetime64(START, "us") + np.rint(1e6 * seconds).astype(int)
    rows = zip(dates, np.column_stack(columns).tolist(), strict=True)
    path.write_text("\n".join([header, *(",".join(map(str, [date, *row])) for date, row in rows)]))
    return path


@pytest.fixture
def write(flight, tmp_path):
    def write_part(rows=slice(None), name="day.sp3", has_velocities=True, late=0, **keywords):
        velocities = flight.velocities[rows] if has_velocities else None
        positions = keywords.pop("positions", flight.positions)[rows]
        (tmp_path / name).write_text(
            sp3_text(SECONDS[rows] + late, positions, velocities, **keywords)
        )
        return tmp_path / name

    return write_part


def scatter(flight, rows):
    return np.std(
        rows.values - flight.field.predict(rows.coordinates, rows.quantity, second=rows.second)
    )


def test_the_potential_of_the_field_comes_back(flight, write):
    """The tides are 2 m²/s² here, and the solid one alone 0.4."""
    rows = gp.orbit(write())["L47"]
    assert (len(rows), rows.tide_system) == (SECONDS.size, "tide_free")
    assert scatter(flight, rows) < 0.02
    assert np.abs(rows.values - flight.field.predict(rows.coordinates)).max() < 100


def test_velocities_come_from_positions_but_not_across_a_gap(flight, write):
    rows = gp.orbit(write(np.r_[:500, 503 : SECONDS.size], has_velocities=False))["L47"]
    assert len(rows) == SECONDS.size - 3 - 4 * 4
    assert scatter(flight, rows) < 0.05  # From the file's last digit.


@pytest.mark.parametrize(("scale", "late"), [("UTC", -18), ("TAI", 19), ("BDT", -14)])
def test_other_time_systems_become_gps_time(write, scale, late):
    expected = gp.orbit(write(slice(20)))["L47"].time
    np.testing.assert_array_equal(
        gp.orbit(write(slice(20), scale=scale, late=late))["L47"].time, expected
    )


def test_flagged_and_absent_epochs_are_left_out(flight, write):
    positions = flight.positions.copy()
    positions[7] = 0
    rows = gp.orbit(write(slice(30), positions=positions, flags={3: "M", 20: " P"}))["L47"]
    assert set(range(30)) - set((rows.time - rows.time[0]) / 10) == {3, 7, 20}
    assert rows.line.tolist() == 3 * [1] + 24 * [2]


def test_the_jumps_of_a_kinematic_orbit_are_left_out(flight, write):
    positions = flight.positions + np.random.default_rng(0).normal(0, 0.02, flight.positions.shape)
    plain = gp.orbit(write(has_velocities=False, positions=positions))["L47"]
    positions[300] += flight.velocities[300] / 7600
    with pytest.warns(UserWarning, match="jumps, first near 2019-09-03T00:4"):
        rows = gp.orbit(write(has_velocities=False, positions=positions))["L47"]
    assert len(plain) - 20 < len(rows) < len(plain) == SECONDS.size - 8
    assert scatter(flight, rows) < 1.02 * scatter(flight, plain)
    assert (plain.line.max(), rows.line.max()) == (1, 2)


def test_files_that_overlap_give_each_epoch_once(write):
    files = [
        write(slice(400, None), "late.sp3"),
        write(np.r_[:100, 200:600], "early.sp3"),
        write(np.r_[:100, 200:600], "again.sp3"),
        write(slice(90, 210), "gap.sp3"),
    ]
    np.testing.assert_allclose(
        gp.orbit(files)["L47"].values, gp.orbit(write())["L47"].values, rtol=1e-14
    )


def test_a_table_gives_what_sp3_does(flight, tmp_path):
    path = write_table(tmp_path / "orbit.csv", SECONDS, "time,x,y,z", flight.positions)
    assert scatter(flight, gp.orbit(path)["table"]) < 0.02
    header = "time,x,y,z,vx [km/s],vy,vz"
    write_table(path, SECONDS, header, flight.positions, flight.velocities / 1e3)
    assert len(rows := gp.orbit(path)["table"]) == SECONDS.size
    assert scatter(flight, rows) < 0.02


def test_dense_epochs_are_averaged_despite_gaps_and_a_wandering_clock(flight, tmp_path):
    random = np.random.default_rng(0)
    seconds = np.arange(1.0, SECONDS[-1]) + 1e-6 * random.integers(-900, 900, int(SECONDS[-1]) - 1)
    seconds = seconds[random.random(seconds.size) > 0.02]
    positions, scatters = flight.at(seconds)[0], []
    for noise in (0, 0.02):
        noisy = random.normal(positions, noise)
        rows = gp.orbit(write_table(tmp_path / "orbit.csv", seconds, "time,x,y,z", noisy))["table"]
        assert 0.95 * SECONDS.size < len(rows) < SECONDS.size
        scatters.append(scatter(flight, rows))
    # The first is from the rounding of the times. Every tenth epoch alone would make the second 18.
    assert np.all(np.less(scatters, [0.2, 5]))


@pytest.mark.parametrize(
    "rows", [slice(None), slice(None, None, 6), np.r_[:500, 550:1080]], ids=["10 s", "60 s", "gap"]
)
def test_a_gentle_burn_starts_an_arc(flight, rows, tmp_path):
    burn = 0.5 - 0.5 * np.cos(np.pi * np.clip((SECONDS - 5000) / 500, 0, 1))
    states = flight.positions[rows], (flight.velocities * (1 + 1e-6 * burn[:, None]))[rows]
    path = write_table(tmp_path / "orbit.csv", SECONDS[rows], "time,x,y,z,vx,vy,vz", *states)
    with pytest.warns(UserWarning, match="jumps, first near 2019-09-03T01:"):
        found = gp.orbit(path)["table"]
    misfit = found.values - flight.field.predict(found.coordinates)
    assert max(np.std(misfit[found.line == arc]) for arc in (1, 2)) < 0.2  # Of 58.
    assert found.line.max() == 2


@pytest.mark.parametrize("step", [3.0, 4.0, 6.0])
def test_thinning_keeps_one_step(flight, step, tmp_path):
    seconds = np.arange(0, 1000, step)
    path = write_table(tmp_path / "orbit.csv", seconds, "time,x,y,z", flight.at(seconds)[0])
    assert np.unique(np.diff(gp.orbit(path)["table"].time)).size == 1


def test_epochs_that_cannot_be_used_are_counted(write):
    with pytest.warns(UserWarning, match="only 292 of 500 epochs"):
        gp.orbit(write(np.r_[:300, 302:900:3], has_velocities=False))


def test_seconds_count_from_their_stated_origin(flight, tmp_path):
    path, late = tmp_path / "orbit.csv", (START - datetime(2000, 1, 1, 12)).total_seconds()
    table = np.column_stack([SECONDS + late, flight.positions])
    np.savetxt(path, table, delimiter=",", header="time [s since 2000-01-01T12:00],x,y,z")
    assert scatter(flight, gp.orbit(path)["table"]) < 0.02
    np.savetxt(path, table, delimiter=",", header="gps_time,x,y,z")
    with pytest.warns(UserWarning, match="count from 1970"):
        gp.orbit(path)


def test_a_leap_second_is_passed_over(write):
    path = write(slice(30), scale="UTC")
    path.write_text(path.read_text().replace("0  1  0.0", "0  0 60.0"))
    assert len(gp.orbit(path)["L47"]) == 29


def test_an_archive_is_read_as_esa_publishes_it(write, tmp_path):
    with zipfile.ZipFile(tmp_path / "day.ZIP", "w") as archive:
        archive.writestr("day.HDR", "<Earth_Explorer_Header/>")
        archive.write(write(slice(20)), "day.sp3")
    assert len(gp.orbit(tmp_path / "day.ZIP")["L47"]) == 20


@pytest.fixture(scope="module")
def follower(fly_from):
    cosine, sine = np.cos(0.03), np.sin(0.03)
    along = np.array([0, 400, 7630]) / np.hypot(400, 7630)
    place = 6.83e6 * (cosine * np.array([1, 0, 0]) - sine * along)
    return fly_from([*place, *np.hypot(400, 7630) * (sine * np.array([1, 0, 0]) + cosine * along)])


@pytest.mark.parametrize("kind", ["range", "range_rate [mm/s]"])
def test_a_range_gives_differences_that_the_orbits_alone_cannot(
    flight, follower, kind, tmp_path, command
):
    random = np.random.default_rng(0)
    for name, each in (("first", flight), ("second", follower)):
        states = each.positions, random.normal(each.velocities, 2e-5)  # 0.2 m²/s² in a difference.
        write_table(tmp_path / name, SECONDS, "time,x,y,z,vx,vy,vz", *states)
    seconds = np.arange(5, SECONDS[-1], 5.0)

    def distances(late):
        return np.linalg.norm(flight.at(seconds + late)[0] - follower.at(seconds + late)[0], axis=1)

    measured = distances(0) + 1234 if kind == "range" else 1e3 * (distances(0.5) - distances(-0.5))
    write_table(tmp_path / "ranges", seconds, f"time,{kind}", measured)
    assert command("orbit first --second second --ranges ranges -o rows.csv").err == ""
    rows = gp.read_observations("rows.csv")
    assert rows.quantity == "potential_difference"
    assert scatter(flight, rows) < 0.02
    write_table(tmp_path / "ranges", seconds, f"time,{kind}", measured / 1e3)
    with pytest.raises(ValueError, match="is its unit wrong"):
        gp.orbit("first", second="second", ranges="ranges")


def test_two_satellites_are_not_joined(flight, follower, tmp_path):
    paths = [
        write_table(tmp_path / name, SECONDS, "time,x,y,z", each.positions)
        for name, each in (("first", flight), ("second", follower))
    ]
    with pytest.raises(ValueError, match="two places at once"):
        gp.orbit(paths)


def test_ranges_and_a_second_orbit_need_each_other(write, tmp_path):
    path = write(slice(30))
    ranges = write_table(tmp_path / "ranges", SECONDS + 3, "time,range", SECONDS)
    (tmp_path / "damaged").write_text(ranges.read_text().replace(",0.0", ",about 0"))
    for keywords, cause in [
        ({"ranges": tmp_path / "damaged", "second": path}, "line 2: range is 'about 0'"),
        ({"second": path}, "without ranges"),
        ({"ranges": ranges}, "two satellites, but there are: L47"),
        ({"ranges": ranges, "second": path}, "at the times of both orbits, has 0"),
        ({"ranges": path, "second": path}, "no header names a column range"),
    ]:
        with pytest.raises(ValueError, match=cause):
            gp.orbit(path, **keywords)


def test_an_inertial_orbit_is_refused(flight, write):
    turned = Rotation.from_rotvec(np.outer(ROTATION * SECONDS, [0, 0, 1])).apply(flight.positions)
    with pytest.raises(ValueError, match="is it inertial"):
        gp.orbit(write(has_velocities=False, positions=turned))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("EOF", "", "cut short"),
        ("IGS14", "J2000", "must turn with the Earth"),
        ("GPS", "ccc", "time system"),
        ("0  0 10.0", "0  0  0.0", "line 9: the epoch is not after"),
        ("VL47", "PL47", "line 8: an epoch needs one position"),
        ("PL47", "P../", "no record of SP3"),
    ],
)
def test_a_damaged_file_is_refused(write, old, new, cause):
    path = write(slice(20))
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(ValueError, match=cause):
        gp.orbit(path)


def test_the_command_writes_each_satellite_for_fit(flight, write, command):
    printed = command(
        f"orbit {write(names=('L47', 'L48'), comment='reduced-dynamic')} -o rows.csv --json"
    )
    assert "give that model back" in printed.err
    assert [each["output"] for each in json.loads(printed.out)["satellites"]] == [
        "rows-L47.csv",
        "rows-L48.csv",
    ]
    rows = gp.read_observations("rows-L48.csv")
    assert (rows.tide_system, rows.time[1] - rows.time[0]) == ("tide_free", 10)
    assert np.unique(rows.line).size == 1
    assert scatter(flight, rows) < 0.02


def test_a_day_of_swarm_is_near_egm2008(data_folder):
    with pytest.warns(UserWarning, match="reduced-dynamic"):
        rows = gp.orbit(min((data_folder / "orbits/swarm_a").iterdir()))["L47"]
    field = gp.read_harmonics(data_folder / "egm2008/EGM2008_360.gfc.gz").cut(max_degree=100)
    misfit = rows.values - field.predict(rows.coordinates)
    drag = np.polynomial.Polynomial.fit(rows.time, misfit, 1)
    assert len(rows) == 8640
    assert np.std(misfit - drag(rows.time)) < 1.5
