"""The group subproblem solved by Clarabel, as a reference that shares no code with ours."""

import clarabel
import numpy as np
import scipy.sparse as sparse

from sortedl1.typing import Array


def least_group_objective(
    A: Array, b: Array, w: Array, alpha: float | None = None, positive: bool = False
) -> float:
    """The least Σ wᵢ‖uᵢ‖ subject to A u = b, or with α‖A u − b‖² added.

    The variables are the real numbers of u, group by group; a bound t on each norm; and the
    residual.
    """
    B = b.reshape(len(b), -1)
    n, L = A.shape[1], B.shape[1]
    matrix, right = np.kron(A.real, np.eye(L)), B.ravel()
    if np.iscomplexobj(B):
        turn = np.kron(np.eye(L), [[0, -1], [1, 0]])
        matrix = np.kron(A.real, np.eye(2 * L)) + np.kron(A.imag, turn)
        right = np.column_stack([right.real, right.imag]).ravel()
    rows, numbers = matrix.shape
    size, slack = numbers // n, 0 if alpha is None else rows
    identity = sparse.eye_array(numbers + n + slack, format="csr")
    members = [j for i in range(n) for j in (numbers + i, *range(size * i, size * (i + 1)))]
    blocks = [np.hstack([matrix, np.zeros((rows, n)), np.eye(rows, slack)]), -identity[members]]
    cones = [clarabel.ZeroConeT(rows), *[clarabel.SecondOrderConeT(size + 1)] * n]
    if positive:
        blocks.append(-identity[:numbers])
        cones.append(clarabel.NonnegativeConeT(numbers))
    constraints = sparse.csc_matrix(sparse.vstack([sparse.csr_array(block) for block in blocks]))
    squares = sparse.diags(np.r_[np.zeros(numbers + n), np.full(slack, 2 * (alpha or 0))]).tocsc()
    costs = np.r_[np.zeros(numbers), w, np.zeros(slack)]
    bounds = np.r_[right, np.zeros(constraints.shape[0] - rows)]
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    found = clarabel.DefaultSolver(squares, costs, constraints, bounds, cones, settings).solve()
    assert "Solved" in str(found.status), found.status
    return found.obj_val
