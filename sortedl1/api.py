"""The public ways to solve a problem. Inputs are checked here, once, and never modified."""

import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sortedl1._utils.checks import positive_number, vector
from sortedl1.core.parameters import LAM, X0
from sortedl1.core.problem import Problem
from sortedl1.core.result import Result, Status
from sortedl1.core.run import Run
from sortedl1.core.status_check import checked_outcome
from sortedl1.core.system import SubproblemOptions
from sortedl1.errors import InputError
from sortedl1.linalg.bases import BasisLike, chosen_basis
from sortedl1.linalg.operators import Operator, check_operator
from sortedl1.measuring import WAVELET
from sortedl1.methods.algorithms.baselines import convex_outcome
from sortedl1.methods.algorithms.schedules import TWO_LEVEL, Schedule
from sortedl1.methods.algorithms.thresholding import Loss, StepOptions, proximal_gradient
from sortedl1.methods.built_in import STEP_PARAMETERS
from sortedl1.methods.method import check_parameters, split_prior
from sortedl1.methods.table import METHODS, MethodLike, find_method
from sortedl1.runtime.threads import serial_blas
from sortedl1.typing import Array


def iterate(
    problem: Problem,
    method: MethodLike = "multi-level",
    *,
    K: int | None = None,
    r: float | None = None,
    omega: float | None = None,
    alpha: float | None = None,
    **parameters: Any,
) -> Run:
    """Start a method, to be stepped by hand.

    Parameters
    ----------
    problem, method, K, r, omega, alpha, **parameters
        As for `solve`.

    Returns
    -------
    Run
        An iterator of `Step`. Stop iterating to cancel; its `result` takes any steps that remain.

    Examples
    --------
    >>> import sortedl1 as sl
    >>> run = sl.iterate(sl.Problem.synthetic("gaussian", 64, 32, 12), "irl1")
    >>> [step.number for step in run]
    [0, 1, 2, 3]
    """
    if not isinstance(problem, Problem):
        raise InputError("Give a Problem; for a matrix and its measurements, use sl.recover.")
    chosen = find_method(method)
    given = {"K": K, "r": r, "omega": omega, "alpha": alpha, **parameters}
    prior, given = split_prior(given, [chosen])
    problem = problem.with_prior(**prior) if prior else problem
    return chosen.start(problem, problem.system.for_run(), chosen.check_for(given, problem))


def solve(
    problem: Problem,
    method: MethodLike = "multi-level",
    *,
    K: int | None = None,
    r: float | None = None,
    omega: float | None = None,
    alpha: float | None = None,
    **parameters: Any,
) -> Result:
    """Run a method to its end. Runs on one `Problem` share their ℓ1 start.

    The sorted methods minimise R(u) = λ₁|u|₍₁₎ + … + λₙ|u|₍ₙ₎, with λ nondecreasing and the
    magnitudes decreasing, subject to A u = b (Huang, Shi and Yan). `None` means the default, and
    a parameter that the method does not take is an error.

    While a problem of up to 2²⁴ matrix entries is being solved, BLAS is held to one thread in the
    whole process. To use more cores, solve several problems on threads.

    Parameters
    ----------
    problem : Problem
    method : str or callable
        A name from `METHODS`, or a function such as `register_method` takes.
    K : int, optional
        The rank at which the weights reach 1 (multi-level), or after which they do (two-level).
    r : float, optional
        Multi-level weights λᵢ = exp(−r (K − i) / K), held fixed in place of the paper's schedule.
    omega : float, optional
        The two-level weight of the K largest entries, likewise.
    alpha : float, optional
        Minimise R(u) + alpha ‖A u − b‖² in place of keeping A u = b.
    **parameters
        The method's others, as `METHODS[method].parameters` lists them:

        - ``lam``: any nondecreasing weights, in place of K, r and omega
        - ``x0``: the signal to start from
        - ``max_steps``: the most reweightings or thresholding steps
        - ``epsilon``: the first ε of IRL1 by value (1)
        - ``beta`` or ``step``: IST's step length, itself or as a multiple of 1/L (0.99)
        - ``accelerated``: False gives IST as the paper prints it, with no momentum
        - ``solver``: "auto", "exact" or "first-order", for the convex problems
        - ``tol`` and ``inner_steps``: where a first-order solve stops (10⁻⁴, 500)

        ``weights``, ``gamma`` and ``positive`` replace the problem's, as in `Problem.with_prior`.

    Returns
    -------
    Result

    Examples
    --------
    >>> import sortedl1 as sl
    >>> problem = sl.Problem.synthetic("gaussian", n=64, m=32, s=8)
    >>> print(sl.solve(problem, "two-level", K=8, omega=0.2).status)
    local minimiser
    """
    return iterate(problem, method, K=K, r=r, omega=omega, alpha=alpha, **parameters).result


def recover(
    A: Operator,
    b: ArrayLike,
    method: MethodLike = "multi-level",
    *,
    K: int | None = None,
    r: float | None = None,
    omega: float | None = None,
    alpha: float | None = None,
    weights: ArrayLike | None = None,
    positive: bool | None = None,
    **parameters: Any,
) -> Result:
    """Find a sparse u from b = A u.

    Parameters
    ----------
    A : array, sparse matrix or linear operator, m × n
        An operator is anything with `shape`, `matvec` and `rmatvec`, such as SciPy's
        `LinearOperator` or one from PyLops. Past 2²⁴ entries it is never made into a matrix.
    b : array of m, or m × L
        With L vectors, the penalty sees the norm of each row of u, which is n × L. If A or b is
        complex, so is u, and the penalty sees each modulus.
    weights : array of n, optional
        The penalty sees weights · u. A weight of 0 leaves an entry unpenalised.
    positive : bool, optional
        Demand that u is real and at least 0. If no such u fits, that is an error.
    method, K, r, omega, alpha, **parameters
        As for `solve`. With none of them, multi-level follows the paper's schedule.

    Returns
    -------
    Result

    Examples
    --------
    >>> import sortedl1 as sl
    >>> sl.recover([[1, 0, 1], [0, 1, 1]], [2, 2]).x.round(9).tolist()
    [0.0, 0.0, 2.0]
    """
    problem = Problem(_read_only_view(A), b)
    parameters |= {"weights": weights, "positive": positive}
    return solve(problem, method, K=K, r=r, omega=omega, alpha=alpha, **parameters)


def reconstruct(
    Phi: Operator,
    b: ArrayLike,
    method: MethodLike = "multi-level",
    wavelet: str | None = None,
    level: int | None = None,
    *,
    basis: BasisLike | None = None,
    K: int | None = None,
    r: float | None = None,
    omega: float | None = None,
    alpha: float | None = None,
    weights: ArrayLike | None = None,
    gamma: float | None = None,
    positive: bool | None = None,
    **parameters: Any,
) -> Result:
    """Find a signal that is sparse in a basis from b = Phi @ signal.

    Parameters
    ----------
    Phi : array, sparse matrix or linear operator, m × n
    b : array of m, or m × L
        With a column for each lead, the leads are recovered together.
    wavelet, level
        A wavelet basis, as for `Wavelet`; db10 unless `basis` is given. Any length works.
    basis : str, Wavelet, matrix, sparse matrix or linear operator, optional
        "dct", a wavelet's name, or any Psi of n × p, with signal = Psi @ c; see `Problem`.
    weights, gamma, positive : optional
        As for `Problem`: they apply to the coefficients. `gamma` favours coarse wavelet bands.
    method, K, r, omega, alpha, **parameters
        As for `solve`.

    Returns
    -------
    Result
        Its `x` and `iterates` are in the time domain.

    Examples
    --------
    >>> import numpy as np, sortedl1 as sl
    >>> Phi, edge = sl.sensing_matrix("gaussian", 24, 64), np.repeat([0.0, 1.0], 32)
    >>> np.allclose(sl.reconstruct(Phi, Phi @ edge, wavelet="haar").x, edge)
    True
    """
    Phi = check_operator(Phi, "The matrix")
    if basis is None and wavelet is None:
        wavelet = WAVELET
    problem = Problem(
        _read_only_view(Phi), b, chosen_basis(_read_only_view(basis), wavelet, level, Phi.shape[1])
    )
    parameters |= {"weights": weights, "gamma": gamma, "positive": positive}
    return solve(problem, method, K=K, r=r, omega=omega, alpha=alpha, **parameters)


def _read_only_view(A: Operator) -> Operator:
    """A read-only view, which saves copying a huge matrix for a problem that lasts one call."""
    if type(A) is np.ndarray:
        A = A.view()
        A.flags.writeable = False
    return A


def weighted_l1(
    A: Operator,
    b: ArrayLike,
    w: ArrayLike,
    *,
    alpha: float | None = None,
    solver: str | None = None,
    tol: float | None = None,
    inner_steps: int | None = None,
) -> Array:
    """Minimise Σ wᵢ|uᵢ| subject to A u = b.

    The answer is exact unless the problem is too large for the exact solver; an answer short of its
    tolerance comes with a warning.

    Parameters
    ----------
    A : array, sparse matrix or linear operator, m × n
    b : array of m, or m × L
        For complex data or L vectors, |uᵢ| is a modulus or a row's norm.
    w : array of n
        Nonnegative weights; they may be 0 or inf.
    alpha : float, optional
        Minimise Σ wᵢ|uᵢ| + alpha ‖A u − b‖² instead.
    solver : {"auto", "exact", "first-order"}, optional
        As for `solve`.
    tol, inner_steps : optional
        Where a first-order solve stops.

    Returns
    -------
    array of n, or n × L

    Examples
    --------
    >>> import sortedl1 as sl
    >>> sl.weighted_l1([[1, 1]], [3], w=[2, 1]).tolist()
    [0.0, 3.0]
    """
    problem = Problem(_read_only_view(A), b)
    w = vector(w, "w", problem.n, allow_inf=True)
    if w.min() < 0:
        raise InputError(f"w must be nonnegative, but holds {w.min():g}.")
    given = {"alpha": alpha, "solver": solver, "tol": tol, "inner_steps": inner_steps}
    subproblem = SubproblemOptions(**METHODS["l1"].check(given, problem.n))
    with serial_blas():
        solution = problem.system.solver(subproblem).solve(w)
        checked = checked_outcome(
            convex_outcome(Status.OPTIMAL, solution, subproblem), solution.u, w, problem.system
        )
    if not checked.status.converged:
        message = f"weighted_l1 met the optimality conditions only to {checked.gap:.1g}."
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return solution.u


def sorted_thresholding(
    loss: Callable[[Array], float],
    gradient: Callable[[Array], ArrayLike],
    lipschitz: float,
    lam: ArrayLike,
    x0: ArrayLike | None = None,
    *,
    beta: float | None = None,
    step: float | None = None,
    accelerated: bool | None = None,
    max_steps: int | None = None,
) -> Result:
    """Algorithm 2, u ← prox(u − β ∇loss(u)), on R(u) + loss(u) for any smooth convex loss.

    Parameters
    ----------
    loss, gradient : callable
        Functions of u.
    lipschitz : float
        L, a bound on how fast the gradient changes.
    lam : array of n
        Nondecreasing weights, by rank.
    x0 : array of n, optional
        The start; by default zero.
    beta, step : float, optional
        The step, itself or as a multiple of 1/L (0.99).
    accelerated : bool, optional
        False gives the algorithm as the paper prints it.
    max_steps : int, optional
        The most steps to take.

    Returns
    -------
    Result

    Examples
    --------
    >>> import numpy as np, sortedl1 as sl
    >>> y = np.array([3.0, 0.5])
    >>> loss, gradient = lambda u: np.sum((u - y) ** 2) / 2, lambda u: u - y
    >>> sl.sorted_thresholding(loss, gradient, 1.0, lam=[0, 1]).x.round(4).tolist()
    [3.0, 0.0]
    """
    n = vector(lam, "lam", allow_inf=True).size
    given = {"lam": lam, "x0": x0, "beta": beta, "step": step}
    given |= {"accelerated": accelerated, "max_steps": max_steps}
    values = check_parameters(given, (LAM, X0, *STEP_PARAMETERS), "IST", n)
    schedule = Schedule(TWO_LEVEL, lam=values.pop("lam"))
    start = values.pop("x0", np.zeros(n))
    smooth = Loss(
        value=lambda u: float(loss(u.copy())),
        gradient=lambda u: vector(gradient(u), "The gradient", n),
        lipschitz=positive_number(lipschitz, "lipschitz"),
    )
    step_options = StepOptions(**values)
    return Run(
        "ist", proximal_gradient(smooth, schedule, step_options, start), step_options.max_steps
    ).result


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk, so that no later run's time includes that.

    Examples
    --------
    >>> import sortedl1 as sl
    >>> sl.warm_up()
    """
    problem = Problem.synthetic("gaussian", 24, 12, 8)
    solve(problem, "multi-level")
    solve(problem, "adaptive", alpha=10.0)
    solve(problem, "multi-level-ist", r=1.0, max_steps=10)
