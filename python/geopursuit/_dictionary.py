"""Finite dictionaries."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from os import PathLike
from typing import overload

from . import _core
from ._atoms import Atom, atom_tuple, count_families, decode_atom, describe_families
from ._files.plain_copy import through_plain_file


@dataclass(frozen=True, init=False, repr=False)
class Dictionary(Sequence[Atom]):
    """An immutable sequence of atoms for `fit` to choose from.

    Parameters
    ----------
    atoms : iterable of atoms
        At least one. Their order matters only to ``fit(..., iterative=True)``.

    Examples
    --------
    >>> gp.Dictionary([gp.Harmonic(2, 0), gp.Kernel(-60, -5, 0.9)])
    <Dictionary: 1 harmonic, 1 kernel>
    """

    atoms: tuple[Atom, ...]

    def __init__(self, atoms: Iterable[Atom]) -> None:
        vars(self).update(atoms=atom_tuple("dictionary", atoms))
        if not self.atoms:
            raise ValueError("dictionary is empty, but must hold at least one atom")

    @classmethod
    def starting(cls) -> "Dictionary":
        """The atoms from which Schneider and Michel start their learning.

        Returns
        -------
        Dictionary
            For the keyword `dictionary` of LRFMP and LROFMP.

        Examples
        --------
        >>> len(gp.Dictionary.starting())
        13903
        """
        return cls(map(decode_atom, _core.starting_dictionary()))

    @classmethod
    def manual(cls) -> "Dictionary":
        """Schneider and Michel's manually chosen dictionary.

        Returns
        -------
        Dictionary
            For the keyword `dictionary` of RFMP and ROFMP.

        Examples
        --------
        >>> len(gp.Dictionary.manual())
        95152
        """
        return cls(map(decode_atom, _core.manual_dictionary()))

    @classmethod
    def merge(cls, dictionaries: Iterable[Iterable[Atom]]) -> "Dictionary":
        """Join several dictionaries.

        Parameters
        ----------
        dictionaries : iterable of Dictionary
            Such as those that were learnt on several months.

        Returns
        -------
        Dictionary
            Every atom once. They are taken in turns, so that each dictionary's first stay early.

        Examples
        --------
        >>> low = gp.Dictionary([gp.Harmonic(2, 0), gp.Harmonic(3, 0)])
        >>> gp.Dictionary.merge([low, low, [gp.Kernel(0, 0, 0.5)]])
        <Dictionary: 2 harmonics, 1 kernel>
        """
        in_turns = (atom for rank in zip_longest(*dictionaries) for atom in rank)
        return cls(dict.fromkeys(atom for atom in in_turns if atom is not None))

    def save(self, path: str | PathLike[str]) -> None:
        """Write JSON that `load_dictionary` reads.

        Parameters
        ----------
        path : str or path
            The file, which is replaced whole or not at all.

        Examples
        --------
        >>> gp.Dictionary([gp.Harmonic(2, 0)]).save("atoms.json")
        """
        _core.save_dictionary(self.atoms, path)

    @overload
    def __getitem__(self, index: int) -> Atom: ...
    @overload
    def __getitem__(self, index: slice) -> "Dictionary": ...
    def __getitem__(self, index: int | slice) -> "Atom | Dictionary":
        return Dictionary(self.atoms[index]) if isinstance(index, slice) else self.atoms[index]

    def __iter__(self) -> Iterator[Atom]:
        return iter(self.atoms)

    def __len__(self) -> int:
        return len(self.atoms)

    def __repr__(self) -> str:
        return f"<Dictionary: {describe_families(count_families(self.atoms))}>"


def load_dictionary(path: str | PathLike[str]) -> Dictionary:
    """Read a dictionary file, or the atoms of a model file.

    Parameters
    ----------
    path : str or path
        The file, plain or packed.

    Returns
    -------
    Dictionary
        The atoms, in the order of the file.

    Examples
    --------
    >>> gp.Dictionary([gp.Harmonic(2, 0)]).save("atoms.json")
    >>> gp.load_dictionary("atoms.json")
    <Dictionary: 1 harmonic>
    """
    return Dictionary(map(decode_atom, through_plain_file(_core.load_dictionary, path)))
