"""How far an estimate is from the truth. Errors are taken along the last axis.

Complex errors count by their modulus. For an n × L answer, ``prd(x.T, truth.T)`` gives a value for
each lead, and `summary` one for all.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sortedl1._utils.checks import as_floats
from sortedl1.core.problem import Problem
from sortedl1.core.result import Result
from sortedl1.errors import InputError
from sortedl1.linalg.groups import magnitudes
from sortedl1.linalg.operators import product
from sortedl1.linalg.ranking import count_nonzero
from sortedl1.typing import Array, Indices

SUCCESS = 1e-3  # the paper calls a signal recovered when the ℓ∞ error is below this


def _error(estimate: ArrayLike, truth: ArrayLike) -> Array:
    estimate, truth = as_floats(estimate), as_floats(truth)
    if estimate.shape[-1:] != truth.shape[-1:]:
        raise InputError(f"The estimate has shape {estimate.shape}, but the truth {truth.shape}.")
    return np.abs(estimate - truth)


def _ratio(top: Any, bottom: Any) -> Any:
    """top / bottom, where no error is 0 even against a zero signal."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(top == 0, 0.0, np.divide(top, bottom))[()]


def mse(estimate: ArrayLike, truth: ArrayLike) -> Any:
    """The mean squared error: a float, or an array for a stack of estimates.

    Parameters
    ----------
    estimate, truth : array_like
        Of one length; `estimate` may be a stack.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> mse([[1, 2], [1, 0]], [1, 2]).tolist()
    [0.0, 2.0]
    """
    return np.mean(_error(estimate, truth) ** 2, axis=-1)


def l2(estimate: ArrayLike, truth: ArrayLike) -> Any:
    """‖estimate − truth‖₂.

    Parameters
    ----------
    estimate, truth : array_like
        Of one length; `estimate` may be a stack.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> float(l2([3, 5], [0, 1]))
    5.0
    """
    return np.linalg.norm(_error(estimate, truth), axis=-1)


def linf(estimate: ArrayLike, truth: ArrayLike) -> Any:
    """The largest error in any one sample.

    Parameters
    ----------
    estimate, truth : array_like
        Of one length; `estimate` may be a stack.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> float(linf([3, 5], [0, 1]))
    4.0
    """
    return _error(estimate, truth).max(axis=-1)


def snr_db(estimate: ArrayLike, truth: ArrayLike) -> Any:
    """20 log₁₀(‖truth‖ / ‖error‖); inf for no error.

    Parameters
    ----------
    estimate, truth : array_like
        Of one length; `estimate` may be a stack.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> float(snr_db([10, 1], [10, 0]))
    20.0
    """
    with np.errstate(divide="ignore"):
        size = np.linalg.norm(as_floats(truth), axis=-1)
        return -20 * np.log10(_ratio(l2(estimate, truth), size))


def prd(estimate: ArrayLike, truth: ArrayLike) -> Any:
    """The percentage root-mean-square difference (PRD): 100 ‖error‖ / ‖truth − its mean‖.

    It is inf for any error on a flat truth. Like the other errors it is taken along the last axis,
    so for an n × L answer ``prd(x.T, truth.T)`` gives a value for each lead.

    Parameters
    ----------
    estimate, truth : array_like
        Of one length; `estimate` may be a stack.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> float(prd([101, 99, 101, 100], [101, 99, 101, 99]))
    50.0
    """
    return 100 * _ratio(l2(estimate, truth), _spread(truth))


def _spread(truth: ArrayLike) -> Any:
    truth = as_floats(truth)
    varying = truth - truth[..., :1]  # exactly zero for a flat truth, which its mean may not give
    return np.linalg.norm(varying - varying.mean(axis=-1, keepdims=True), axis=-1)


def tolerance(truth: ArrayLike) -> float:
    """The largest error in any sample that still counts as recovering `truth`.

    It is the paper's 10⁻³ for signals of the paper's size, with a peak from 0.1 to 10. Beyond that
    it follows the peak, so that a change of units cannot make zero a success.

    Parameters
    ----------
    truth : array_like

    Returns
    -------
    float

    Examples
    --------
    >>> tolerance([0, 2]), tolerance([0, 2000])
    (0.001, 0.2)
    """
    peak = float(np.abs(truth).max()) or 1.0
    return SUCCESS * peak / min(max(peak, 0.1), 10.0)


def recovered(estimate: ArrayLike, truth: ArrayLike) -> Any:
    """Whether every sample is within `tolerance`. Every score against a truth uses this.

    Parameters
    ----------
    estimate, truth : array_like
        Of one length; `estimate` may be a stack.

    Returns
    -------
    bool or ndarray

    Examples
    --------
    >>> recovered([[0, 2.0005], [0, 2.005]], [0, 2]).tolist()
    [True, False]
    """
    return linf(estimate, truth) < tolerance(truth)


def negligible_mse(truth: ArrayLike) -> float:
    """The MSE below which any estimate is `recovered`; charts draw smaller errors at this level.

    Parameters
    ----------
    truth : array_like

    Returns
    -------
    float

    Examples
    --------
    >>> negligible_mse([0, 2])
    5e-07
    """
    return tolerance(truth) ** 2 / np.size(truth)


def spikes(estimate: Array, truth: Array) -> tuple[Indices, Indices, Indices]:
    """Where an estimate's spikes are true, where false, and where the truth's are missed.

    Errors within `tolerance` do not count, so a `recovered` estimate has none of the last two.

    Parameters
    ----------
    estimate, truth : ndarray
        Vectors of one length.

    Returns
    -------
    true, false, missed : ndarray
        Indices.

    Examples
    --------
    >>> [found.tolist() for found in spikes(np.array([1, 0, 0.5]), np.array([1, 2, 0]))]
    [[0], [2], [1]]
    """
    cut = tolerance(truth)
    present, true = np.abs(estimate) >= cut, truth != 0
    missed = true & ~present & (np.abs(estimate - truth) >= cut)
    return np.flatnonzero(true & ~missed), np.flatnonzero(present & ~true), np.flatnonzero(missed)


def support_errors(estimate: ArrayLike, truth: ArrayLike, tol: float = 1e-6) -> tuple[int, int]:
    """(missed, false) nonzeros, counting entries above `tol` times the truth's largest.

    Parameters
    ----------
    estimate, truth : array_like
        Vectors of one length.
    tol : float

    Returns
    -------
    (int, int)

    Examples
    --------
    >>> support_errors([1, 0, 0.5, 0.5], [1, 2, 0, 0])
    (1, 2)
    """
    _error(estimate, truth)
    cut = tol * np.abs(truth).max()
    found, true = np.abs(estimate) > cut, np.abs(truth) > cut
    return int(np.sum(true & ~found)), int(np.sum(found & ~true))


def errors(estimate: Array, truth: Array) -> dict[str, float]:
    """`mse`, `l2`, `linf`, `snr_db` and `prd` of one answer, over all its leads together.

    Parameters
    ----------
    estimate, truth : ndarray
        Of one shape: n, or n × L. For the PRD, each lead has its own mean.

    Returns
    -------
    dict of str to float

    Examples
    --------
    >>> errors(np.array([[1, 8], [3, 9]]), np.array([[1, 7], [3, 9]]))["prd"]
    50.0
    """
    found = {f.__name__: f(np.ravel(estimate), np.ravel(truth)) for f in (mse, l2, linf, snr_db)}
    found["prd"] = 100 * _ratio(found["l2"], np.linalg.norm(_spread(np.transpose(truth))))
    return {name: float(value) for name, value in found.items()}


def summary(problem: Problem, result: Result) -> dict[str, float]:
    """The errors and counts that apply; `recovered` is a function of its own.

    Always `residual` (‖Φx − b‖ / ‖b‖) and `nonzeros` (of the coefficients). With a truth, `mse`,
    `l2`, `linf`, `snr_db` and `prd`; if that truth needs no basis, `missed` and `false` too.
    With several vectors, errors are over all of them, and counts are of rows.

    Parameters
    ----------
    problem : Problem
    result : Result
        An answer to it.

    Returns
    -------
    dict of str to float

    Examples
    --------
    >>> import sortedl1 as sl
    >>> problem = sl.Problem.synthetic("gaussian", n=40, m=20, s=3)
    >>> found = summary(problem, sl.solve(problem, "l1"))
    >>> found["nonzeros"], found["missed"], found["false"]
    (3, 0, 0)
    """
    fitted = product(problem.Phi, result.x)
    residual = _ratio(l2(fitted.ravel(), problem.b.ravel()), np.linalg.norm(problem.b))
    found = {"residual": float(residual), "nonzeros": count_nonzero(result.coefficients)}
    if problem.truth is not None:
        found |= errors(result.x, problem.truth)
        if problem.basis is None:
            sizes = magnitudes(result.x), magnitudes(problem.truth)
            found["missed"], found["false"] = support_errors(*sizes)
    return found
