"""Fitting a model to observations."""

from collections.abc import Callable, Iterable
from inspect import signature
from os import PathLike
from typing import Any, Literal

import numpy as np

from . import _core
from ._atoms import FAMILIES, Atom, atom_tuple
from ._body import BodyLike, as_body
from ._geodesy.tides import tide_complaint
from ._grid_north import on_true_north
from ._model import Harmonics, Model, core_of, require_instance
from ._observations import Observations
from ._result import FitInterrupted, FitResult, Step, decode_result, decode_step
from ._support.progress import ProgressBar, progress_bar
from ._support.warning import warn_caller


def fit(
    data: Observations | Iterable[Observations],
    method: str = "auto",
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
    body: BodyLike | None = None,
    reference: Harmonics | None = None,
    initial: Model | None = None,
    threads: int | None = None,
    callback: Callable[[Step], object] | None = None,
    progress: bool = False,
    checkpoint: str | PathLike[str] | None = None,
    checkpoint_seconds: float = 60.0,
    memory_limit: float | None = None,
) -> FitResult:
    """Fit a harmonic field to observations on the ground or above it. No setting is needed.

    By default it is least-squares collocation, which learns the field's covariance and the noise
    from the data, and gives error bars. The keywords from `regularization` to `iterative` are for
    the other methods. Those lower ``J(f) = |(data - T f) / sigma|² + lambda |f|²``, where T
    continues the field f to the data, and the second norm is Sobolev's H2.

    Parameters
    ----------
    data : Observations, or a list of them
        One set of observations, or several to be fitted jointly. Except under collocation, sets in
        different units each need their sigma.
    method : str
        ``"auto"`` takes ``"collocation"``. From orbit, it then compresses a small estimate, and
        leaves a field of a few sources to ``"sliding"``, which learns atoms and keeps moving them.
        If a keyword from `regularization` to `iterative` is not at its default, or an `initial`
        model has no error bars, it takes ``"sliding"`` at once. The result names that setting.

        ``"lrfmp"`` and ``"lrofmp"`` learn atoms as Schneider and Michel do, ``"rfmp"`` and
        ``"rofmp"`` choose from `dictionary`, and ``"tikhonov"`` minimises J in harmonics.
    regularization : float or "auto"
        Lambda, or ``"auto"`` to choose it from the data. Its unit is that of the squared misfit
        over (m²/s²)².
    schedule : str
        ``"constant"``, or ``"decreasing"`` for lambda / N at step N.
    noise_level : float, optional
        Stop at this relative data error. None leaves the stop to the automatic rule, and 0 to
        `max_iterations`.
    max_iterations : int
        The most atoms that this fit adds; for Tikhonov, the most conjugate-gradient iterations.
    restart : int
        The steps after which ROFMP and LROFMP start a new orthogonal basis.
    families : str, or a list of them
        What may be learnt: of ``"harmonic"``, ``"slepian"``, ``"kernel"`` and ``"wavelet"``.
    max_degree : int, optional
        The highest harmonic, at most 720. By default 100. Tikhonov, and ``"collocation"`` from
        orbit, go as far as the data resolve.
    slepian_band_limit : int
        That of learnt Slepians, at most 20.
    search : str
        ``"scan"``, or the paper's much slower ``"direct"``.
    direct_evaluations, direct_seconds, direct_tolerance : int, float, float
        The limits on each optimisation of the direct search. The defaults are the paper's.
    dictionary : Dictionary, optional
        The finite dictionary of RFMP and ROFMP, or the starting dictionary of a learning method.
    iterative : bool
        Offer only the first N atoms of a finite dictionary at step N.
    reference_radius : float, optional
        The sphere of the model, in metres. By default that of the body; the Earth's is 6378136.3.
        If given, it stands for the ground, and no station may lie below it. If not, a survey's may.
    gm : float, optional
        In m³/s², for the model's geoid heights and Stokes coefficients. By default the body's.
    body : str, Model or Harmonics, optional
        A name such as ``"moon"`` or ``"mars"``. By default that of the initial model, the reference
        or the data, or the one that has `reference_radius`, or else the Earth.
    reference : Harmonics, optional
        A field to subtract from the data, such as ``harmonics.cut(max_degree=2)``. The model keeps
        it, and adds it back on request. A survey's fit trusts it up to degree 200, within its
        `sigma`.
    initial : Model, optional
        A model to go on from. It brings its own reference. Collocation takes only that and the
        sphere from a checkpoint of its own, and starts again.
    threads : int, optional
        By default ``OMP_NUM_THREADS``, or all that may be used. The result does not depend on it.
    callback : callable, optional
        Called with each `Step`. Return True to stop.
    progress : bool
        Whether to show a progress bar on stderr.
    checkpoint, checkpoint_seconds : path, float
        Where and how often to save the model so far. Resume with ``initial=load_model(...)``.
    memory_limit : float, optional
        In bytes. By default, what the system has free.

    Returns
    -------
    FitResult
        Its `model` is the field. The rest tells the method, the noise, outliers, offsets
        and warnings.

    Raises
    ------
    ValueError
        For bad data or settings.
    MemoryError
        Beforehand, with the estimate, if the fit would not fit.
    FitInterrupted
        On Ctrl-C. It is a KeyboardInterrupt, and holds the result so far.

    Examples
    --------
    One source, seen from 500 km through noise of 1 m²/s². The fit finds both.

    >>> points = gp.reuter_grid(30, radius=6878136.3)
    >>> values = gp.Model([gp.Kernel(-60, -5, scale=0.8)], [100.0]).predict(points)
    >>> values += np.random.default_rng(0).normal(0, 1, values.size)
    >>> result = gp.fit(gp.Observations(points, values))
    >>> result.model
    <Model: 1 kernel>
    >>> print(f"{result.model.atoms[0].scale:.2f}, {result.noise[0]:.1f}")
    0.80, 1.0
    """
    options = dict(locals())
    result = _run(options.pop("data"), options)
    for text in result.warnings:
        warn_caller(text)
    return result


DEFAULTS = {
    name: parameter.default
    for name, parameter in signature(fit).parameters.items()
    if name != "data"
}


def check_option_names(names: Iterable[str]) -> None:
    for name in names:
        if name not in DEFAULTS:
            raise TypeError(f"{name!r} is not a keyword of fit")


def fit_silently(data: Observations | Iterable[Observations], given: dict[str, Any]) -> FitResult:
    """As `fit`, but the warnings are only in the result: on a worker, nobody would see them."""
    return _run(data, DEFAULTS | given)


def pursuit_setting(given: dict[str, Any]) -> str | None:
    """The first of these keywords that collocation has no use for."""
    return _core.pursuit_setting(_core_options(DEFAULTS | given))


def _core_options(settings: dict[str, Any]) -> dict[str, Any]:
    options = {"body_radius": None} | settings
    if options["initial"] is not None:
        options["initial"] = core_of(options["initial"])
    if isinstance(text := options["regularization"], str):
        if text != "auto":
            raise ValueError(f"regularization is {text!r}, but must be a number or 'auto'")
        options["regularization"] = None
    if isinstance(options["families"], str):
        options["families"] = [options["families"]]
    if options["dictionary"] is not None:
        options["dictionary"] = atom_tuple("dictionary", options["dictionary"])
    return options


def _run(data: Observations | Iterable[Observations], options: dict[str, Any]) -> FitResult:
    require_instance("reference", options["reference"], Harmonics)
    require_instance("initial", options["initial"], Model)
    sets = _observation_sets(data)
    _settle_body(sets, options)
    reference = options["reference"] or getattr(options["initial"], "reference", None)
    tides = tide_complaint(each.tide_system for each in [*sets, reference] if each is not None)
    options = _core_options(options)
    callback = options["callback"]
    if callback is not None and not callable(callback):
        raise TypeError(f"callback is {callback!r}, but must be a function of one Step")
    with progress_bar(options["progress"]) as bar:
        on_step = _step_handler(callback, bar)
        fields, interruption = _core.fit(sets, options, on_step, bar.advance if bar else None)
    if tides:
        fields["warnings"].insert(0, tides)
    if interruption is not None:
        raise FitInterrupted(decode_result(fields | {"stop_reason": "interrupted"}, sets)) from None
    return decode_result(fields, sets)


def _settle_body(sets: list[Observations], options: dict[str, Any]) -> None:
    """All that name a body must agree. It supplies the sphere and GM that nothing else gives."""
    named = {name: options[name] for name in ("body", "initial", "reference")}
    named |= {f"set {index} of the data": each.body for index, each in enumerate(sets)}
    bodies = {name: as_body(each) for name, each in named.items() if each is not None}
    if not bodies:
        return
    first, body = next(iter(bodies.items()))
    for name, other in bodies.items():
        if not other.is_like(body):
            raise ValueError(f"{first} is of {body.label}, but {name} is of {other.label}")
    if not bodies.keys() & {"initial", "reference"}:
        options["body_radius"] = body.radius
        options["gm"] = body.gm if options["gm"] is None else options["gm"]


def _observation_sets(data: Observations | Iterable[Observations]) -> list[Observations]:
    sets = list(data) if isinstance(data, Iterable) else [data]
    for given in sets:
        if not isinstance(given, Observations):
            raise TypeError(f"data holds a {type(given).__name__}, but must hold Observations")
    return [on_true_north(sets, each) for each in sets]


def _step_handler(
    callback: Callable[[Step], object] | None, bar: ProgressBar | None
) -> Callable[[dict[str, Any]], bool] | None:
    """The function that the core calls after each step, or None if nobody listens."""

    def on_step(fields: dict[str, Any]) -> bool:
        step = decode_step(fields)
        if bar:
            status = f"{step.atom_count} atoms, data error {step.data_error:.3%}"
            bar.describe("learning the prior" if step.stage == "prior" else status)
        # Only True stops, so that a callback may end on a call that returns a count or an object.
        answer = callback and callback(step)
        return answer is True or answer is np.True_

    return on_step if bar or callback is not None else None
