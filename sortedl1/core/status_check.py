"""The final check of every run's status, from the answer and the caller's own A and b.

Solvers judge themselves on equations that they have scaled, combined or dropped. Whatever those
steps get wrong shows here.
"""

from dataclasses import replace

import numpy as np

from sortedl1.convex.solution import EXACT_GAP, optimality_gap
from sortedl1.core.result import Outcome, Status
from sortedl1.core.system import System
from sortedl1.linalg.column_lengths import column_units
from sortedl1.linalg.groups import is_grouped
from sortedl1.linalg.operators import NormedEquations
from sortedl1.linalg.support import columns_in_span, support_of
from sortedl1.typing import Array

_FAILURES = (Status.STEP_LIMIT, Status.INEXACT, Status.DIVERGED)  # these claim nothing to check
_SLACK = 10  # a gap is measured on a solver's own equations, so the caller's may show more
_GRADIENT_ROUNDING = 1e-6  # what summing in another order can do to the gap when α is large


def checked_outcome(outcome: Outcome, u: Array, w: Array, system: System) -> Outcome:
    """Return `outcome`, with a weaker status if u, found under the weights w, contradicts it."""
    status, size = outcome.status, float(np.linalg.norm(system.b))
    if status in _FAILURES or size == 0:
        return outcome
    rows = NormedEquations(system.A, system.b, 1.0)
    residual = rows.b - rows.apply(u)
    misfit = float(np.linalg.norm(residual)) / size
    if not misfit <= 1 + 1e-9 or (status.converged and misfit > outcome.most_misfit):
        gap = None if outcome.gap is None else max(outcome.gap, misfit)
        return replace(outcome, status=Status.POOR_FIT, gap=gap)
    if not status.converged:
        return outcome
    if status is Status.FIXED_POINT and outcome.gap is None:
        return outcome
    alpha, claimed, gap = outcome.parameters.get("alpha"), outcome.gap or 0.0, misfit
    if alpha is not None:
        # The loss's gradient magnifies a first-order solver's small residual by 2α.
        exact = (
            status is Status.OPTIMAL and outcome.gap is not None and claimed <= EXACT_GAP / _SLACK
        )
        prior = system.prior
        dual = prior.clipped(2 * alpha * rows.adjoint(residual)) if exact else None
        gap = 0.0 if dual is None else optimality_gap(u, dual, prior.where_penalised(w))
        claimed = _GRADIENT_ROUNDING
    if not gap <= max(_SLACK * claimed, EXACT_GAP, 2 * system.accuracy.consistent):
        return replace(outcome, status=Status.INEXACT, gap=gap)
    if status is Status.SPARSE and not is_grouped(u):
        units = column_units(system.A)  # an entry may be tiny because its column is long
        support = support_of(u if units is None else u * units)
        others = columns_in_span(system.A, system.b, support, system.accuracy)
        if others is None:
            return replace(outcome, status=Status.INEXACT)
        if others.size or support.size >= system.m:
            return replace(outcome, status=Status.AMBIGUOUS)
    return outcome
