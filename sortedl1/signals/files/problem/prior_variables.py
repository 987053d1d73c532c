"""A file's `weights`, `gamma` and `positive`: what it knows of the unknowns beforehand."""

from dataclasses import dataclass, field

import numpy as np

from sortedl1.core.problem import Problem
from sortedl1.errors import InputError
from sortedl1.linalg.wavelets import Wavelet
from sortedl1.signals.files.problem.basis_and_truth import NONE
from sortedl1.signals.files.problem_variables import ProblemVariables, dense, keys_named


@dataclass
class FilePrior:
    """A problem with its file's prior, the variable that holds the weights, and what to say."""

    problem: Problem
    weights: str | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_prior(found: ProblemVariables, problem: Problem, weights: str | None) -> FilePrior:
    """Take the variables of those names; `weights` names another, or is "none".

    A workspace may use the names for something else, so one that does not fit is only an error
    if it was asked for.
    """
    prior = FilePrior(problem)
    keys = (
        [] if weights == NONE else [weights] if weights else keys_named(found.arrays, ["weights"])
    )
    for key in keys[:1]:
        try:
            prior.problem = problem.with_prior(weights=dense(found.arrays[key]))
        except InputError as error:
            if weights:
                raise
            prior.warnings.append(f"{key} is not used: {error}")
        else:
            prior.weights = key
            prior.notes.append(
                f"The penalty weighs each unknown by {key}; for no weights, set weights to 'none'."
            )
    if (gamma := _scalar(found, "gamma")) and isinstance(problem.basis, Wavelet):
        try:
            prior.problem = prior.problem.with_prior(gamma=gamma)
            prior.notes.append(f"gamma weighs the wavelet bands by 2^({gamma:g} · depth).")
        except InputError as error:
            prior.warnings.append(f"gamma is not used: {error}")
    if _scalar(found, "positive") == 1:
        prior.problem = prior.problem.with_prior(positive=True)
        prior.notes.append("positive is set, so no unknown may be negative.")
    return prior


def _scalar(found: ProblemVariables, name: str) -> float | None:
    for key in keys_named(found.arrays, [name]):
        if np.prod(found.arrays[key].shape) == 1 and found.is_real(key):
            return float(dense(found.arrays[key]).item())
    return None
