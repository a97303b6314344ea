"""Fitting a model to observations."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from typing import Any, Literal

import numpy as np

from . import _core
from ._atoms import FAMILIES, Atom, atom_tuple
from ._harmonics import Harmonics
from ._model import Model, require_instance
from ._observations import Observations
from ._result import FitInterrupted, FitResult, Step, decode_result, decode_step


def fit(
    data: Observations | Iterable[Observations],
    method: str = "sliding",
    *,
    regularization: float | Literal["auto"] = "auto",
    schedule: str = "constant",
    noise_level: float | None = None,
    max_iterations: int = 5000,
    restart: int = 100,
    families: str | Iterable[str] = tuple(FAMILIES),
    max_degree: int | None = None,
    slepian_band_limit: int = 5,
    search: str = "scan",
    direct_evaluations: int = 5000,
    direct_seconds: float = 200.0,
    direct_tolerance: float = 1e-8,
    dictionary: Iterable[Atom] | None = None,
    iterative: bool = False,
    reference_radius: float | None = None,
    gm: float | None = None,
    reference: Harmonics | None = None,
    initial: Model | None = None,
    threads: int | None = None,
    callback: Callable[[Step], object] | None = None,
    progress: bool = False,
    checkpoint: str | PathLike[str] | None = None,
    checkpoint_seconds: float = 60.0,
    memory_limit: float | None = None,
) -> FitResult:
    """Continue observations down to the reference sphere. No setting is needed.

    Every method lowers ``J(f) = |(data - T f) / sigma|² + lambda |f|²``, in the Sobolev norm H2.

    Parameters
    ----------
    data
        One set of observations, or several to be fitted jointly, each with its sigma.
    method
        ``"sliding"`` learns atoms and keeps moving them. ``"lrfmp"`` and ``"lrofmp"`` learn them as
        in the paper, ``"rfmp"`` and ``"rofmp"`` choose from `dictionary`, and ``"tikhonov"``
        minimises J in harmonics.
    regularization
        Lambda, or ``"auto"`` to choose it from the data.
    schedule
        ``"constant"``, or ``"decreasing"`` for lambda / N at step N.
    noise_level
        Stop at this relative data error. None leaves the stop to the automatic rule, and 0 to
        `max_iterations`.
    max_iterations
        The most atoms that this fit adds; for Tikhonov, the most conjugate-gradient iterations.
    restart
        The steps after which ROFMP and LROFMP start a new orthogonal basis.
    families
        What may be learnt: of ``"harmonic"``, ``"slepian"``, ``"kernel"`` and ``"wavelet"``.
    max_degree
        The highest harmonic, at most 720. By default 100, or for Tikhonov what lambda lets through.
    slepian_band_limit
        That of learnt Slepians, at most 20.
    search
        ``"scan"``, or the paper's much slower ``"direct"``.
    direct_evaluations, direct_seconds, direct_tolerance
        The limits on each optimisation of the direct search. The defaults are the paper's.
    dictionary
        The finite dictionary of RFMP and ROFMP, or the starting dictionary of a learning method.
    iterative
        Offer only the first N atoms of a finite dictionary at step N.
    reference_radius
        The sphere of the model, in metres. By default the initial model's, or 6378136.3.
    gm
        In m³/s², for the model's geoid heights and Stokes coefficients. By default that of the
        initial model or the reference, or the Earth's.
    reference
        A field to subtract from the data, such as ``harmonics.cut(max_degree=2)``. The model keeps
        it, and adds it back on request.
    initial
        A model to go on from. It brings its own reference.
    threads
        By default OpenMP's choice. The result does not depend on it.
    callback
        Called with each `Step`. Return True to stop.
    progress
        Whether to show a progress bar on stderr.
    checkpoint, checkpoint_seconds
        Where and how often to save the model so far. Resume with ``initial=load_model(...)``.
    memory_limit
        In bytes. By default, what the system has free.

    Raises
    ------
    ValueError
        For bad data or settings.
    MemoryError
        Beforehand, with the estimate, if the fit would not fit.
    FitInterrupted
        On Ctrl-C. It is a KeyboardInterrupt, and holds the result so far.
    """
    options = dict(locals())
    if isinstance(regularization, str) and regularization != "auto":
        raise ValueError(f"regularization is {regularization!r}, but must be a number or 'auto'")
    require_instance("reference", reference, Harmonics)
    require_instance("initial", initial, Model)
    if callback is not None and not callable(callback):
        raise TypeError(f"callback is {callback!r}, but must be a function of one Step")
    options.update(
        regularization=None if isinstance(regularization, str) else regularization,
        families=[families] if isinstance(families, str) else list(families),
        dictionary=None if dictionary is None else atom_tuple("dictionary", dictionary),
    )
    sets = observation_sets(data)
    with _step_handler(callback, progress, max_iterations if noise_level == 0 else None) as on_step:
        fields, interruption = _core.fit(sets, options, on_step)
    if interruption is not None:
        raise FitInterrupted(decode_result(fields | {"stop_reason": "interrupted"})) from None
    result = decode_result(fields)
    for text in result.warnings:
        warnings.warn(text, stacklevel=2)
    return result


def observation_sets(data: Observations | Iterable[Observations]) -> list[Observations]:
    sets = list(data) if isinstance(data, Iterable) else [data]
    for given in sets:
        if not isinstance(given, Observations):
            raise TypeError(f"data holds a {type(given).__name__}, but must hold Observations")
    return sets


@contextmanager
def _step_handler(
    callback: Callable[[Step], object] | None, progress: bool, total: int | None
) -> Iterator[Callable[[dict[str, Any]], bool] | None]:
    """The function that the core calls after each step, or None if nobody listens."""
    bar = None
    if progress:
        from tqdm.auto import tqdm

        bar = tqdm(total=total, desc="fitting", unit=" steps", leave=False)

    def on_step(fields: dict[str, Any]) -> bool:
        step = decode_step(fields)
        if bar is not None:
            status = f"{step.atom_count} atoms, data error {step.data_error:.3%}"
            bar.set_postfix_str(status, refresh=False)
            bar.update()
        # Only True stops, so that a callback may end on a call that returns a count or an object.
        answer = callback and callback(step)
        return answer is True or answer is np.True_

    try:
        yield on_step if progress or callback is not None else None
    finally:
        if bar is not None:
            bar.close()
