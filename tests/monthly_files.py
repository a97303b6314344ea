"""Made-up GRACE months and technical notes, in the layouts that the centres publish."""

from datetime import datetime, timedelta

import numpy as np

import geopursuit as gp

DEGREE = 20
C20, C30 = -4.841695e-4, 9.572e-7
LAKE = [(-75, -20), (-45, -20), (-45, 10), (-75, 10)]


def calendar_months(year, count):
    starts = [datetime(year + index // 12, index % 12 + 1, 1) for index in range(count + 1)]
    return [(starts[index], starts[index + 1]) for index in range(count)]


def middle(period):
    return period[0] + (period[1] - period[0]) / 2


def year_of(period):
    return 2000 + (middle(period) - datetime(2000, 1, 1)) / timedelta(days=365.25)


def load():
    """A broad load with a mean of one metre over the lake."""
    field = gp.Model([gp.Kernel(-60, -5, 0.7)], [1.0]).to_harmonics(DEGREE).cut(2)
    return field.cilm / field.mean_over(LAKE, "water_height")


def lake_level(year):
    return 0.05 * (year - 2005) + 0.2 * np.cos(2 * np.pi * year)


def coefficients(period, degree=DEGREE, signal=0.0):
    """A whole field with noise, which is the same for the same period."""
    cilm = np.random.default_rng(0).normal(0, 1e-7, (2, 41, 41))
    cilm += np.random.default_rng(period[0].toordinal()).normal(0, 1e-12, cilm.shape)
    cilm[0, 0, 0], cilm[:, 1] = 1, 0
    cilm[0, 2:4, 0] = np.array([C20, C30]) + 1e-5 * cilm[0, 2:4, 0]
    cilm[1, :, 0] = 0
    return np.tril(cilm[:, : degree + 1, : degree + 1]) + lake_level(year_of(period)) * signal


def fields_of(periods):
    return [gp.Harmonics(coefficients(period), epoch=middle(period)) for period in periods]


def gsm_text(period, cilm, centre="UTCSR", version="0600", product="GSM"):
    """The name and the content."""
    mission = "GRFO" if period[0].year >= 2018 else "GRAC"
    days = f"{period[0]:%Y%j}-{period[1] - timedelta(days=1):%Y%j}"
    name, degree = f"{product}-2_{days}_{mission}_{centre}_BA01_{version}", cilm.shape[1] - 1
    stamps = f"{period[0]:%Y%m%d}.0000 {period[1]:%Y%m%d}.0000"
    return name, (
        f"FIRST {name} SHM\nEARTH 0.3986004415E+15 0.6378136300E+07\n"
        f"SHM {degree} {degree} 1.00 fully normalized inclusive permanent tide\n"
    ) + "".join(
        f"GRCOF2 {n} {m} {cilm[0, n, m]:.14E} {cilm[1, n, m]:.14E} 0.0 0.0 {stamps} yynn\n"
        for m in range(degree + 1)
        for n in range(m, degree + 1)
    )


def write_month(folder, period, degree=DEGREE, signal=0.0, **naming):
    name, text = gsm_text(period, coefficients(period, degree, signal), **naming)
    folder.mkdir(exist_ok=True)
    (folder / name).write_text(text)
    return folder / name


def degree_one_of(period):
    return 1e-11 * np.sin(period[0].toordinal() * np.array([1, 2, 3]))


def low_degrees_of(period):
    return np.array([C20, C30]) + 1e-12 * np.cos(period[0].toordinal() * np.array([1, 2]))


def degree_one_note(periods):
    text = "GRACE Technical Note 13\nfrom RL0602 solutions\n  key_name : GRCOF2\nend of header ==\n"
    for period in periods:
        c10, c11, s11 = degree_one_of(period)
        rest = f"+4.4e-11 +0.0e+00 {period[0]:%Y%m%d}.0000 {period[1]:%Y%m%d}.0000\n"
        text += f"GRCOF2 1 0 {c10:+.9e} +0.0e+00 {rest}GRCOF2 1 1 {c11:+.9e} {s11:+.9e} {rest}"
    return text


def low_degrees_note(periods):
    text = "Title: SLR C20 and C30\n   Column  1: MJD\n   Mean C20: -4.8416945732E-04\nProduct:\n"
    for period in periods:
        c20, c30 = low_degrees_of(period)
        start, end = (f"{(day - datetime(1858, 11, 17)).days}.0 {day.year}.5" for day in period)
        third = f"{c30:.13E} 0.1 0.2" if period[0].year >= 2012 else "NaN NaN NaN"
        text += f"{start} {c20:.13E} 1.1585 0.1628 {third} {end}\n"
    return text


def write_notes(folder, periods):
    """The keywords of `water` for all three corrections."""
    texts = {
        "degree_one": ("TN-13_GEOC_CSR_RL0602.txt", degree_one_note(periods)),
        "low_degrees": ("TN-14.txt", low_degrees_note(periods)),
        "gia": (
            "GIA.txt",
            "".join(
                f"{n} {m} {2e-13 * ((n, m) in ((1, 0), (2, 1)))} 0.0\n"
                for n in range(DEGREE + 1)
                for m in range(n + 1)
            ),
        ),
    }
    for name, text in texts.values():
        (folder / name).write_text(text)
    return {keyword: folder / name for keyword, (name, _) in texts.items()}
