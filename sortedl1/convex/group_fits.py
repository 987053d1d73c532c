"""The last step of a group solve: from a nearly right support to the exact optimum.

Each fit returns a primal and a dual matrix, or None. The caller measures their gap.
"""

from dataclasses import replace

import numpy as np
import scipy.linalg
from scipy.sparse.linalg import lsqr

from sortedl1.convex.group_equations import GroupEquations
from sortedl1.linalg.groups import inner, magnitudes
from sortedl1.linalg.operators import (
    NormedEquations,
    Operator,
    adjoint_product,
    chosen_columns,
    gram_matrix,
    product,
)
from sortedl1.typing import Array, Indices

Fit = tuple[Array, Array]
_NEWTON_STEPS, _MULTIPLIER_STEPS = 25, 5
_MOST_ACTIVE = 4096  # groups; the Hessian has the square of this many entries
_SOFTNESS = 1e-4  # against a typical η; each multiplier step leaves about this share of the error
_CONVERGED = 1e-11  # of the largest weight: how closely ‖AᴴY‖ must match each one
_WORTH_REFITTING = 1e-5  # of B: a misfit that may be the fit's own rounding error
_NEGLIGIBLE = 1e-9  # a fitted row this small against the largest is zero


def sparse_fit(
    equations: GroupEquations, w: Array, U: Array, Y: Array, rounding: float
) -> Fit | None:
    """Least squares on U's largest rows, if fewer of them than equations explain B exactly.

    Y gets the least change that makes AᴴY the penalty's gradient on those rows.
    """
    rows, sizes = equations.rows, magnitudes(U)
    most = min(np.count_nonzero(sizes), len(Y) - 1 - len(Y) // 16)
    support = np.argsort(-sizes)[:most]
    while True:
        if (values := _least_squares(equations.unmixed, support, rounding)) is None:
            return None
        sizes = magnitudes(values)
        if (kept := sizes > max(_NEGLIGIBLE, rounding) * sizes.max()).all():
            break
        support = support[kept]
    U = np.zeros_like(U)
    U[support] = values
    gradient = np.zeros_like(U)
    gradient[support] = values * (w[support] / sizes)[:, None]
    if (unpenalised_too := np.union1d(support, np.flatnonzero(w == 0))).size < len(Y):
        support = unpenalised_too
    gradient = gradient[support]
    columns = chosen_columns(rows.A, support)
    if not isinstance(columns, np.ndarray):
        return U, Y + _by_products(columns.H, gradient - rows.adjoint(Y)[support])
    change = _solve(gram_matrix(columns), gradient - adjoint_product(columns, Y))
    return None if change is None else (U, Y + columns @ change)


def _least_squares(rows: NormedEquations, support: Indices, rounding: float) -> Array | None:
    """The values with which these columns explain B to its rounding, if there are any."""
    if not support.size:
        return None
    columns, B = chosen_columns(rows.A, support), rows.b
    if isinstance(columns, np.ndarray):
        values = _solve(gram_matrix(columns), adjoint_product(columns, B))
        if values is not None and 1e-13 < _misfit(columns, values, B) < _WORTH_REFITTING:
            # The normal equations square the condition number.
            values = scipy.linalg.lstsq(columns, B, lapack_driver="gelsy", check_finite=False)[0]
    else:
        values = _by_products(columns, B)
    return values if values is not None and _misfit(columns, values, B) <= rounding else None


def _misfit(columns: Operator, values: Array, B: Array) -> float:
    return float(np.linalg.norm(product(columns, values) - B) / np.linalg.norm(B))


def _by_products(operator: Operator, B: Array) -> Array:
    return np.column_stack(
        [lsqr(operator, b, atol=1e-13, btol=1e-13, iter_lim=100)[0] for b in B.T]
    )


def _solve(matrix: Array, right: Array) -> Array | None:
    """matrix⁻¹ right, or None unless the matrix is positive definite."""
    posv = scipy.linalg.get_lapack_funcs("posv", (matrix, right))
    _, solution, failed = posv(matrix, right, lower=True)
    return None if failed else np.ascontiguousarray(solution)


def multiplier_fit(equations: GroupEquations, w: Array, U: Array, Y: Array) -> Fit | None:
    """The method of multipliers for exact equations, with `newton_fit` for each noisy problem.

    Newton's method alone fails if the answer's columns do not span all the equations.
    """
    rows, sizes = equations.rows, magnitudes(U)
    if not (sizes.any() and Y.any()):
        return None
    softness = _SOFTNESS * np.median(sizes[sizes > 0]) / magnitudes(rows.adjoint(Y)).max()
    for _ in range(_MULTIPLIER_STEPS):
        shifted = replace(rows, b=rows.b + softness * Y)
        soft = replace(equations, rows=shifted, softness=equations.softness + softness)
        if (found := newton_fit(soft, w, U)) is None:
            return None
        U, Y = found
        if _misfit(rows.A, U, rows.b) <= _CONVERGED:
            break
    return U, Y


def newton_fit(equations: GroupEquations, w: Array, U: Array) -> Fit | None:
    """Newton's method from U, for an answer that is noisy or has more rows than equations.

    Since w‖u‖ is the least value of (‖u‖² / η + w² η) / 2, the problem is to minimise
    f(η) = (⟨B, Y⟩ + Σ w² η) / 2 over η ≥ 0, where (A diag(η) Aᴴ + softness) Y = B. That is
    smooth and convex, with one unknown for each group however many vectors there are.
    """
    A, B = equations.rows.A, equations.rows.b
    free, weighted = w == 0, (w > 0) & (w < np.inf)
    columns, softness = A[:, weighted], np.diag(equations.softness[:, 0])
    eta = magnitudes(U)[weighted] / w[weighted]
    if not free.any():
        found = _newton(columns, B, softness, w[weighted], eta)
    else:  # Y is orthogonal to the unpenalised columns
        basis = scipy.linalg.null_space(A[:, free].conj().T)
        onto = basis.conj().T
        found = _newton(onto @ columns, onto @ B, onto @ softness @ basis, w[weighted], eta)
    if found is None:
        return None
    U, Y = np.zeros_like(U), found[1]
    U[weighted] = found[0]
    if free.any():
        Y = basis @ Y
        U[free] = np.linalg.lstsq(A[:, free], B - A @ U - equations.softness * Y)[0]
    return U, Y


def _newton(A: Array, B: Array, softness: Array, w: Array, eta: Array) -> Fit | None:
    if not A.size:
        return None
    adjoint = np.ascontiguousarray(A.conj().T)

    def at(eta: Array) -> tuple[float, Array, Array]:
        """f, the Cholesky factor behind it, and Y."""
        scaled = adjoint[eta > 0] * np.sqrt(eta[eta > 0])[:, None]
        posv = scipy.linalg.get_lapack_funcs("posv", (A, B))
        factor, Y, failed = posv(gram_matrix(scaled) + softness, B, lower=True)
        return np.inf if failed else (inner(B, Y) + inner(w**2, eta)) / 2, factor, Y

    value, factor, Y = at(eta)
    if value == np.inf:
        return None
    for step in range(_NEWTON_STEPS + 1):
        dual = adjoint @ Y
        norms = magnitudes(dual)
        active = np.flatnonzero((eta > 0) | (norms > w))
        error = np.abs(norms - w)[active].max(initial=0.0)
        if error <= _CONVERGED * w.max() or step == _NEWTON_STEPS or active.size > _MOST_ACTIVE:
            break
        whitened = scipy.linalg.solve_triangular(
            factor, adjoint[active].conj().T, lower=True, check_finite=False
        )
        Z = dual[active]
        hessian = ((whitened.conj().T @ whitened) * (Z.conj() @ Z.T)).real
        gradient = (w**2 - norms**2)[active] / 2
        move = _bounded_step(hessian, gradient, eta[active], min(error / w.max(), 1.0) ** 2)
        for length in 0.5 ** np.arange(6):
            trial = eta.copy()
            trial[active] = np.maximum(eta[active] + length * move, 0.0)
            if (found := at(trial))[0] <= value * (1 + 1e-13):
                eta, (value, factor, Y) = trial, found
                break
        else:
            break
    return dual * eta[:, None], np.ascontiguousarray(Y)


def _bounded_step(hessian: Array, gradient: Array, eta: Array, damping: float) -> Array:
    """Newton's step, in which each η that it would make negative goes to zero instead."""
    hessian = hessian + np.diag((1e-12 + damping) * hessian.diagonal())
    move, moving = -eta, np.ones(eta.size, bool)
    for _ in range(8):
        slope = gradient[moving] - (hessian @ np.where(moving, 0.0, eta))[moving]
        solved = _solve(hessian[moving][:, moving], -slope) if moving.any() else None
        if solved is None:
            break
        move[moving] = solved
        if not (negative := eta + move < 0).any():
            break
        moving &= ~negative
        move[negative] = -eta[negative]
    return move
