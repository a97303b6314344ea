"""What a fit reports."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ._atoms import Atom, decode_atom
from ._model import Model, wrap_model


@dataclass(frozen=True)
class Step:
    """The state after one step.

    Collocation moves all atoms at once, so the `atom` of its steps is always ``Harmonic(0, 0)``. On
    a survey they are its updates of the prior, without atoms, and then its solver's iterations.
    From orbit they are its updates, each with an estimate, and then the final model.

    Attributes
    ----------
    iteration
        From 1, or on from the initial model's count.
    atom
        The atom that was chosen, before any sliding.
    atom_count
        The distinct atoms in the model.
    data_error
        ``|(data - fit) / sigma| / |data / sigma|``.
    objective
        The functional J.
    regularization
        The lambda of this step.
    """

    iteration: int
    atom: Atom
    atom_count: int
    data_error: float
    objective: float
    regularization: float


@dataclass(frozen=True)
class RegularizationTrial:
    """One lambda that the automatic choice tried, with what the minimiser of J gives there.

    `score` is that of generalised cross-validation, relative to the zero model's.
    """

    regularization: float
    score: float
    degrees_of_freedom: float
    data_error: float


class Outlier(NamedTuple):
    """A station that its neighbours contradict, and that the fit has set aside.

    `set` and `row` count from 0. `error` is its value less their prediction, in the set's unit.
    """

    set: int
    row: int
    error: float


@dataclass(frozen=True, repr=False)
class FitResult:
    """A model, and how it came about.

    Attributes
    ----------
    model
        The fitted `Model`.
    regularization
        Lambda; under ``schedule="decreasing"``, that of step 1. For collocation it is 1 on a
        survey, and from orbit the lambda that would give about the same estimate.
    data_error
        ``|(data - fit) / sigma| / |data / sigma|``.
    stop_reason
        ``"noise_level"``, ``"noise_level_unreachable"``, ``"converged"``, ``"no_signal"``,
        ``"no_improvement"``, ``"max_iterations"``, ``"max_degree"``, ``"memory_limit"``,
        ``"callback"`` or ``"interrupted"``.
    history
        A `Step` for each step. Tikhonov takes none.
    estimated_noise_level
        Relative to the data. Known where lambda or the stop was automatic.
    regularization_curve
        The trials behind an automatic lambda, or the updates from orbit, by rising lambda.
    warnings
        The text of each warning that the fit gave.
    method
        The one that was used, which is never ``"auto"``.
    noise
        The standard deviation of the noise in each set, in its unit. Empty where
        `estimated_noise_level` is None.
    outliers
        ``(set, row, error)`` for each station of a survey that was set aside, since its neighbours
        contradict it. They count from 0, and the error is its value less their prediction.
    uncompressed_atoms
        How many atoms collocation's estimate had, if the model is a compression of it.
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

    def __repr__(self) -> str:
        if self.method == "collocation":
            noise = ", ".join(f"{each:.3g}" for each in self.noise)
            origin = (
                f" compressed from {self.uncompressed_atoms}" if self.uncompressed_atoms else ""
            )
            outliers = f"{len(self.outliers)} outliers, " if looks_for_outliers(self) else ""
            return (
                f"<FitResult: collocation, {len(self.model)} atoms{origin}, "
                f"noise {noise or 'unknown'}, {outliers}stopped by {self.stop_reason}>"
            )
        return (
            f"<FitResult: {len(self.model)} atoms, data error {self.data_error:.3%}, "
            f"regularization {self.regularization:.3g}, stopped by {self.stop_reason}>"
        )


class FitInterrupted(KeyboardInterrupt):
    """Ctrl-C during a fit. `result` holds the model so far.

    In an interactive session that did not catch it, it is ``sys.last_value.result``.
    """

    def __init__(self, result: FitResult) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"this exception's .result holds the {len(self.result.model)} atoms so far"


def looks_for_outliers(result: FitResult) -> bool:
    """Only collocation on a survey does, whose prior is the whole penalty."""
    return result.method == "collocation" and result.regularization == 1


def updates_prior(step: Step) -> bool:
    """Whether it is one of collocation's first steps, which have no model to judge yet."""
    return (step.atom_count, step.data_error, step.objective) == (0, 1, 0)


def decode_step(fields: dict[str, Any]) -> Step:
    return Step(atom=decode_atom(fields.pop("atom")), **fields)


def decode_result(fields: dict[str, Any]) -> FitResult:
    curve = fields.pop("regularization_curve")
    return FitResult(
        model=wrap_model(fields.pop("model")),
        history=tuple(map(decode_step, fields.pop("history"))),
        regularization_curve=tuple(RegularizationTrial(**trial) for trial in curve),
        warnings=tuple(fields.pop("warnings")),
        noise=tuple(fields.pop("noise")),
        outliers=tuple(Outlier(*each) for each in fields.pop("outliers")),
        **fields,
    )
