"""What a fit reports."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

from ._atoms import Atom, decode_atom
from ._model import Model, wrap_model
from ._observations import Observations
from ._support.notebook import summary_table


@dataclass(frozen=True)
class Step:
    """The state after one step.

    Collocation's steps on a survey are its updates of the prior, without atoms, and then its
    solver's iterations. From orbit they are its updates, each with an estimate, and then the final
    model.

    Attributes
    ----------
    iteration : int
        From 1, or on from the initial model's count.
    atom : Harmonic, Slepian, Kernel or Wavelet
        The atom that was chosen, before any sliding. ``Harmonic(0, 0)`` unless a pursuit chose it.
    atom_count : int
        The distinct atoms in the model.
    data_error : float
        ``|(data - fit) / sigma| / |data / sigma|``.
    objective : float
        The functional J.
    regularization : float
        The lambda of this step.
    stage : str
        ``"pursuit"``, or for collocation ``"prior"`` while it has no model, and then ``"solver"``.

    Examples
    --------
    >>> points = gp.reuter_grid(30, radius=6878136.3)
    >>> values = gp.Model([gp.Kernel(-60, -5, scale=0.8)], [100.0]).predict(points)
    >>> values += np.random.default_rng(0).normal(0, 1, values.size)
    >>> result = gp.fit(gp.Observations(points, values), "lrfmp", noise_level=0.1)
    >>> result.history[0].iteration, result.history[0].atom.family
    (1, 'kernel')
    """

    iteration: int
    atom: Atom
    atom_count: int
    data_error: float
    objective: float
    regularization: float
    _: KW_ONLY
    stage: str = "pursuit"


@dataclass(frozen=True)
class RegularizationTrial:
    """One lambda that the automatic choice tried, with what the minimiser of J gives there.

    Attributes
    ----------
    regularization : float
        Lambda.
    score : float
        That of generalised cross-validation, relative to the zero model's.
    degrees_of_freedom : float
        How many numbers the minimiser in effect takes from the data.
    data_error : float
        As in `FitResult`.

    Examples
    --------
    >>> points = gp.reuter_grid(30, radius=6878136.3)
    >>> values = gp.Model([gp.Kernel(-60, -5, scale=0.8)], [100.0]).predict(points)
    >>> values += np.random.default_rng(0).normal(0, 1, values.size)
    >>> curve = gp.fit(gp.Observations(points, values), "tikhonov").regularization_curve
    >>> curve[0].degrees_of_freedom > curve[-1].degrees_of_freedom
    True
    """

    regularization: float
    score: float
    degrees_of_freedom: float
    data_error: float


class Outlier(NamedTuple):
    """A row that its neighbours contradict, and that the fit has set aside.

    `set` and `row` count from 0. `error` is its value less their prediction, in the set's unit.
    """

    set: int
    row: int
    error: float


class Estimate(NamedTuple):
    """In the unit of its set."""

    value: float
    standard_deviation: float


class Line(NamedTuple):
    """What a line's values have in excess of the field and of their set's level.

    Lines that the fit has found are labelled from 0. The offset is that at the line's middle, and
    the drift runs from its start to its end.
    """

    label: Any
    first_row: int
    offset: Estimate
    drift: Estimate


class Levelling(NamedTuple):
    """The lines of one set, of whose rows one in `stride` was fitted.

    The misfits are root mean squares of two lines' difference where they cross, before and after
    their offsets and drifts are taken off.
    """

    set: int
    lines: tuple[Line, ...]
    stride: int
    correlated_noise: float
    crossings: int
    misfit_before: float
    misfit_after: float


@dataclass(frozen=True, repr=False)
class FitResult:
    """A model, and how it came about.

    Attributes
    ----------
    model : Model
        The fitted field.
    regularization : float
        Lambda; under ``schedule="decreasing"``, that of step 1. For collocation it is 1 on a
        survey, and from orbit the lambda that would give about the same estimate.
    data_error : float
        What is left of the data: ``|(data - fit) / sigma| / |data / sigma|``.
    stop_reason : str
        ``"noise_level"``, ``"noise_level_unreachable"``, ``"converged"``, ``"no_signal"``,
        ``"no_improvement"``, ``"max_iterations"``, ``"max_degree"``, ``"memory_limit"``,
        ``"callback"`` or ``"interrupted"``.
    history : tuple of Step
        A `Step` for each step. Tikhonov takes none.
    estimated_noise_level : float or None
        As a share of the data, like `data_error`. Known where lambda or the stop was automatic.
    regularization_curve : tuple of RegularizationTrial
        The trials behind an automatic lambda, or the updates from orbit, by rising lambda.
    warnings : tuple of str
        The text of each warning that the fit gave.
    method : str
        The one that was used, which is never ``"auto"``.
    noise : tuple of float
        The standard deviation of the noise in each set, in its unit. Empty where
        `estimated_noise_level` is None.
    outliers : tuple of named tuples
        ``(set, row, error)`` for each row that was set aside, since its neighbours contradict it.
        Set and row count from 0, and the error is its value less their prediction. Methods other
        than collocation have them only for rows with arcs, which a first collocation levels.
    uncompressed_atoms : int or None
        How many atoms collocation's estimate had, if the model is a compression of it.
    deciding_setting : str or None
        The keyword that made ``"auto"`` take ``"sliding"``, if one did.
    offsets : tuple of named tuples
        ``(value, standard_deviation)`` for each set of a survey: what its values have in excess of
        the model's prediction. The leading set, whose level the model has, has 0.
    levelling : tuple of named tuples
        ``(set, lines, stride, correlated_noise, crossings, misfit_before, misfit_after)`` for each
        set that has lines or arcs. Each of those is ``(label, first_row, offset, drift)``, and the
        last two are as in `offsets`.

    Examples
    --------
    >>> points = gp.reuter_grid(30, radius=6878136.3)
    >>> values = gp.Model([gp.Kernel(-60, -5, scale=0.8)], [100.0]).predict(points)
    >>> values += np.random.default_rng(0).normal(0, 1, values.size)
    >>> result = gp.fit(gp.Observations(points, values), "collocation")
    >>> result.method, result.stop_reason, round(result.noise[0])
    ('collocation', 'converged', 1)
    """

    model: Model
    regularization: float
    data_error: float
    stop_reason: str
    history: tuple[Step, ...]
    estimated_noise_level: float | None
    regularization_curve: tuple[RegularizationTrial, ...]
    warnings: tuple[str, ...]
    method: str = "sliding"
    noise: tuple[float, ...] = ()
    outliers: tuple[Outlier, ...] = ()
    uncompressed_atoms: int | None = None
    _: KW_ONLY
    deciding_setting: str | None = None
    offsets: tuple[Estimate, ...] = ()
    levelling: tuple[Levelling, ...] = ()

    def __repr__(self) -> str:
        if self.method == "collocation":
            noise = ", ".join(f"{each:.3g}" for each in self.noise)
            origin = (
                f" compressed from {self.uncompressed_atoms}" if self.uncompressed_atoms else ""
            )
            return (
                f"<FitResult: collocation, {len(self.model)} atoms{origin}, "
                f"noise {noise or 'unknown'}, {len(self.outliers)} outliers, "
                f"stopped by {self.stop_reason}>"
            )
        return (
            f"<FitResult: {len(self.model)} atoms, data error {self.data_error:.3%}, "
            f"regularization {self.regularization:.3g}, stopped by {self.stop_reason}>"
        )

    def _repr_html_(self) -> str:
        facts = {
            "method": self.method,
            "decided by": self.deciding_setting,
            "stopped by": self.stop_reason,
            "data error": f"{100 * self.data_error:.3g} %",
            "noise of each set, in its unit": ", ".join(f"{each:.3g}" for each in self.noise),
            "outliers": len(self.outliers) if self.method == "collocation" else None,
            "regularization": None
            if self.method == "collocation"
            else f"{self.regularization:.3g}",
            **self.model._facts(),
            "compressed from": self.uncompressed_atoms and f"{self.uncompressed_atoms} atoms",
            "warnings": "\n".join(self.warnings),
        }
        return summary_table("FitResult", facts)


class FitInterrupted(KeyboardInterrupt):
    """Ctrl-C during a fit.

    In an interactive session that did not catch it, the result is ``sys.last_value.result``.

    Parameters
    ----------
    result : FitResult
        The model so far. It is kept as the attribute `result`.

    Examples
    --------
    >>> points = gp.reuter_grid(30, radius=6878136.3)
    >>> values = gp.Model([gp.Kernel(-60, -5, scale=0.8)], [100.0]).predict(points)
    >>> values += np.random.default_rng(0).normal(0, 1, values.size)
    >>> try:
    ...     result = gp.fit(gp.Observations(points, values))
    ... except gp.FitInterrupted as interruption:
    ...     result = interruption.result
    """

    def __init__(self, result: FitResult) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"this exception's .result holds the {len(self.result.model)} atoms so far"


def decode_step(fields: dict[str, Any]) -> Step:
    return Step(atom=decode_atom(fields.pop("atom")), **fields)


def _decode_levelling(fields: Sequence[Any], data: Sequence[Observations]) -> Levelling:
    index, lines, *rest = fields
    labels = data[index].line
    decoded = (
        Line(
            number if labels is None else labels[row].item(),
            row,
            Estimate(*offset),
            Estimate(*drift),
        )
        for number, row, offset, drift in lines
    )
    return Levelling(index, tuple(decoded), *rest)


def decode_result(fields: dict[str, Any], data: Sequence[Observations]) -> FitResult:
    curve = fields.pop("regularization_curve")
    return FitResult(
        model=wrap_model(fields.pop("model")),
        history=tuple(map(decode_step, fields.pop("history"))),
        regularization_curve=tuple(RegularizationTrial(**trial) for trial in curve),
        warnings=tuple(fields.pop("warnings")),
        noise=tuple(fields.pop("noise")),
        outliers=tuple(Outlier(*each) for each in fields.pop("outliers")),
        offsets=tuple(Estimate(*each) for each in fields.pop("offsets")),
        levelling=tuple(_decode_levelling(each, data) for each in fields.pop("levelling")),
        **fields,
    )
