"""Writes the ICGEM format. `Harmonics` saves itself through this, so the readers stay out of it."""

from pathlib import Path
from typing import Protocol

from ..._support.arrays import Array
from ..atomic import replacing
from ..text import PathLike


class _Coefficients(Protocol):
    @property
    def cilm(self) -> Array: ...
    @property
    def gm(self) -> float: ...
    @property
    def radius(self) -> float: ...
    @property
    def max_degree(self) -> int: ...
    @property
    def tide_system(self) -> str | None: ...
    @property
    def name(self) -> str | None: ...


def write_icgem(harmonics: _Coefficients, path: PathLike, normal_shares: Array | None) -> None:
    header = {
        "product_type": "gravity_field",
        "modelname": "_".join((harmonics.name or Path(path).stem).split()),
        "earth_gravity_constant": f"{harmonics.gm:.16e}",
        "radius": f"{harmonics.radius:.16e}",
        "max_degree": harmonics.max_degree,
        "norm": "fully_normalized",
        "tide_system": harmonics.tide_system or "unknown",
        "errors": "no",
    }
    if normal_shares is not None:
        header["normal_field_shares"] = ",".join(f"{share:.12g}" for share in normal_shares)
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8") as file:
        file.write("begin_of_head\n")
        file.writelines(f"{key:<23}{value}\n" for key, value in header.items())
        file.write(f"key {'L':>5}{'M':>5}{'C':>25}{'S':>25}\nend_of_head\n")
        for degree in range(harmonics.max_degree + 1):
            file.writelines(
                f"gfc {degree:5}{order:5}{cosine:25.16e}{sine:25.16e}\n"
                for order, (cosine, sine) in enumerate(harmonics.cilm[:, degree, : degree + 1].T)
            )
