"""Orbits as SP3, written by the columns of its specification."""

from datetime import datetime, timedelta

import numpy as np

from oracles import GM, RADIUS

START = datetime(2019, 9, 3)
ROTATION = 7.292115e-5


def sp3_text(
    seconds, positions, velocities=None, *, flags=(), scale="GPS", comment="", names=("L47",)
):
    """`flags` has the text of columns 79 and 80, by row. Each satellite gets the same states."""
    kind = "P" if velocities is None else "V"
    lines = [
        f"#d{kind}2019  9  3  0  0  0.00000000 {len(seconds):7} U+u   IGS14 FIT TEST",
        "## 2069 172800.00000000    10.00000000 58729 0.0000000000000",
        f"+  {len(names):3}   {''.join(names)}",
        f"%c L  cc {scale} ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
        f"/* {comment}",
    ]

    def record(start, numbers):
        return start + "".join(f"{each:14.7f}" for each in numbers) + " 999999.999999"

    for row, second in enumerate(seconds):
        now = START + timedelta(seconds=float(second))
        lines.append(
            f"*  {now:%Y} {now.month:2} {now.day:2} {now.hour:2} {now.minute:2} {now.second:11.8f}"
        )
        for name in names:
            lines.append(
                record(f"P{name}", positions[row] / 1e3).ljust(78) + dict(flags).get(row, "")
            )
            if velocities is not None:
                lines.append(record(f"V{name}", 10 * velocities[row]))
    return "\n".join([*lines, "EOF", ""])


def circle(count):
    """A polar orbit about a point mass, as the turning Earth sees it every 10 s."""
    seconds, radius = 10.0 * np.arange(count), RADIUS + 450e3
    angles, turns = np.sqrt(GM / radius**3) * seconds, -ROTATION * seconds
    axes = np.cos(angles) * np.cos(turns), np.cos(angles) * np.sin(turns), np.sin(angles)
    return seconds, radius * np.column_stack(axes)
