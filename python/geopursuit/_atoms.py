"""The trial functions: small immutable values, each of unit L2 norm on the unit sphere."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

from . import _core


class _Checked:
    family: ClassVar[str]

    def __post_init__(self) -> None:
        _core.check_atom(self)


@dataclass(frozen=True)
class Harmonic(_Checked):
    """A real spherical harmonic, without the Condon-Shortley phase.

    Parameters
    ----------
    degree : int
        0 to 1800.
    order : int
        From ``-degree`` to ``degree``. A negative order is the sine, any other the cosine.

    Examples
    --------
    >>> gp.Harmonic(2, -1)
    Harmonic(degree=2, order=-1)
    """

    family: ClassVar[str] = "harmonic"
    degree: int
    order: int


@dataclass(frozen=True)
class Slepian(_Checked):
    """A band-limited function that is concentrated in a spherical cap.

    Parameters
    ----------
    longitude, latitude : float
        The cap's centre, in degrees.
    cap_radius : float
        In degrees, from 0.001 to 179.999.
    spin : float
        An anticlockwise turn about the centre, in degrees.
    index : int
        0 is the best concentrated of the ``(band_limit + 1) ** 2`` functions.
    band_limit : int
        The highest degree, 0 to 60.

    Examples
    --------
    >>> gp.Slepian(-60, -5, cap_radius=30).band_limit
    5
    """

    family: ClassVar[str] = "slepian"
    longitude: float
    latitude: float
    cap_radius: float
    spin: float = 0.0
    index: int = 0
    band_limit: int = 5


@dataclass(frozen=True)
class Kernel(_Checked):
    """An Abel-Poisson kernel: a bump whose degree n has the weight ``scale ** n``.

    Parameters
    ----------
    longitude, latitude : float
        The centre, in degrees.
    scale : float
        0 to 1 - 1e-9. The bump is about ``1 - scale`` radians wide.

    Examples
    --------
    A bump over the Amazon, whose source lies a tenth of the radius deep:

    >>> gp.Kernel(-60, -5, scale=0.9)
    Kernel(longitude=-60, latitude=-5, scale=0.9)
    """

    family: ClassVar[str] = "kernel"
    longitude: float
    latitude: float
    scale: float


@dataclass(frozen=True)
class Wavelet(_Checked):
    """An Abel-Poisson wavelet: the kernel of a scale minus that of its square. Its mean is zero.

    Parameters
    ----------
    longitude, latitude : float
        The centre, in degrees.
    scale : float
        0.001 to 1 - 1e-9. The bump is about ``1 - scale`` radians wide.

    Examples
    --------
    >>> model = gp.Model([gp.Wavelet(-60, -5, scale=0.9)], [1.0])
    >>> print(abs(model.to_harmonics(2).cilm[0, 0, 0]))
    0.0
    """

    family: ClassVar[str] = "wavelet"
    longitude: float
    latitude: float
    scale: float


Atom: TypeAlias = Harmonic | Slepian | Kernel | Wavelet

FAMILIES: dict[str, type[Atom]] = {
    kind.family: kind for kind in (Harmonic, Slepian, Kernel, Wavelet)
}


def decode_atom(encoded: tuple[str, dict[str, Any]]) -> Atom:
    family, parameters = encoded
    return FAMILIES[family](**parameters)


def atom_tuple(name: str, atoms: Iterable[Atom]) -> tuple[Atom, ...]:
    """The atoms, or an error that names the first thing that is not one."""
    if isinstance(atoms, str) or not isinstance(atoms, Iterable):
        raise TypeError(f"{name} is {atoms!r}, but must be a sequence of atoms")
    result = tuple(atoms)
    for index, atom in enumerate(result):
        if not isinstance(atom, Atom):
            raise TypeError(
                f"entry {index} of {name} is {atom!r}, "
                "but must be a Harmonic, Slepian, Kernel or Wavelet"
            )
    return result


def count_families(atoms: Iterable[Atom]) -> dict[str, int]:
    """How many atoms each family has, for those that have any."""
    families = [atom.family for atom in atoms]
    return {family: families.count(family) for family in FAMILIES if family in families}


def describe_families(counts: dict[str, int]) -> str:
    """For example "3 harmonics, 1 kernel"."""
    parts = (f"{count} {family}{'s' * (count != 1)}" for family, count in counts.items())
    return ", ".join(parts) or "empty"
