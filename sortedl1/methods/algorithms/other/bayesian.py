"""Block sparse Bayesian learning by bound optimisation (BSBL-BO), after Zhang and Rao.

Each block of entries has the prior N(0, γᵢ B), with Bⱼₖ = r^|j − k|. The γᵢ and r are learnt from
the measurements, and the answer is the posterior mean.

The blocks may lie in the problem's coefficients, in the cosine transform or in the samples. "auto"
tries each and keeps the best evidence, at a price of ln n for each variance in use. With no basis
and no `block`, blocks of one entry are tried too. In the samples r starts at 0.99 and elsewhere at
0. The high start helps at small m, and was chosen on some of the windows of `benchmarks.rivals`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
import scipy.fft
import scipy.linalg

from sortedl1.core.result import Outcome, Status, Step, Steps
from sortedl1.errors import InputError
from sortedl1.linalg.bases import Basis
from sortedl1.linalg.operators import EXACT_ENTRIES, Operator, to_dense
from sortedl1.linalg.wavelets import Wavelet
from sortedl1.methods.algorithms.other.equations import (
    damped_cholesky,
    noise_level,
    orthonormalised,
)
from sortedl1.typing import Array

BLOCK, BLOCK_STEPS = 32, 16  # the usual settings for ECG
_SINGLE_STEPS = 200  # for blocks of one entry; shorter blocks have more variances to learn
_SMOOTH, _MOST_CORRELATION = 0.99, 0.999
_LEAST_NOISE = 1e-14  # of the measurements' variance
_TOLERANCE = 0.02  # a smaller change of −2 log evidence ends the learning

Domain = Literal["auto", "basis", "samples", "dct"]
Transform = Callable[[Array], Array]


@dataclass(frozen=True)
class _Model:
    """A domain (by its orthonormal transform of the coefficients), a block size and a first r."""

    forward: Transform
    back: Transform
    block: int
    correlation: float = 0.0


def bsbl(
    A: Operator,
    b: Array,
    *,
    basis: Basis | None,
    block: int | None = None,
    domain: Domain = "auto",
    alpha: float | None = None,
    max_steps: int | None = None,
) -> Steps:
    """Zhang and Rao's BSBL-BO: learns a variance for each block of entries, and takes the mean."""
    m, n = A.shape
    if m * max(m, n) > EXACT_ENTRIES:
        raise InputError(
            f"BSBL needs a dense matrix and an m × m one, of at most {EXACT_ENTRIES:,} entries "
            f"each; this problem is {m:,} × {n:,}. Take a shorter window."
        )
    A, noise = to_dense(A), noise_level(A, alpha)
    if alpha is None:
        A, b = orthonormalised(A, b)
    ones, u, size = np.ones(n), np.zeros(n), np.linalg.norm(b)
    if not (size and A.any()) or (alpha is None and b.size == n):  # no prior can matter
        yield Step(b @ A, ones, np.nan)
        return Outcome(Status.FINISHED)
    found = []
    for model in _models(basis, domain, block, n):
        steps = max_steps or max(BLOCK_STEPS, _SINGLE_STEPS // model.block)
        for mean, cost in _learn(model.forward(A), b / size, noise / size, model, steps):  # noqa: B007
            u = size * model.back(mean)
            yield Step(u, ones, np.nan)
        found.append((cost, u, model.block))
    _, best, block = min(found, key=lambda item: item[0])
    if best is not u:
        yield Step(best, ones, np.nan)
    return Outcome(Status.FINISHED, {"block": block})


def _models(basis: Basis | None, domain: Domain, block: int | None, n: int) -> list[_Model]:
    """What to try. Which domain suits a signal varies, and the measurements can tell."""
    if basis is not None and not basis.orthonormal:
        if domain not in ("auto", "basis"):
            raise InputError(f"BSBL's domain {domain!r} needs an orthonormal basis; use 'basis'.")
        domain = "basis"
    same: Transform = np.asarray
    samples, own = (same, same) if basis is None else (basis.synthesise, basis.analyse)
    dct, idct = partial(scipy.fft.dct, norm="ortho"), partial(scipy.fft.idct, norm="ortho")
    size = min(block or BLOCK, n)
    models = [
        ("basis", _Model(same, same, size)),
        ("dct", _Model(lambda u: dct(samples(u)), lambda v: own(idct(v)), size)),
        ("samples", _Model(samples, own, size, _SMOOTH)),
    ]
    if not isinstance(basis, Wavelet) and block is None:  # the nonzeros need not come in blocks
        models.append(("basis", _Model(same, same, 1)))
    return [model for name, model in models if domain in ("auto", name)]


def _learn(
    A: Array, b: Array, noise: float, model: _Model, steps: int
) -> Iterator[tuple[Array, float]]:
    """Yield each posterior mean and its cost: −2 log evidence, plus a penalty for each γ in use."""
    (m, n), h, r = A.shape, model.block, model.correlation
    count = -(-n // h)
    blocks = np.pad(A, ((0, 0), (0, count * h - n))).reshape(-1, h)
    gamma = np.full(count, 1 / np.sum(A * A))
    lags = np.abs(np.subtract.outer(np.arange(h), np.arange(h)))
    least, cost = max(noise**2, _LEAST_NOISE / m), np.inf
    for step in range(steps):
        # Single entries are switched off too soon, unless the noise is overstated at first.
        variance = max(least, 0.9**step * 0.5 ** max(step - 80, 0) / m) if h == 1 else least
        # With u = √γ R z in each block and B = R Rᵀ, the prior of z is N(0, I) and b = W z.
        R, roots = np.linalg.cholesky(r**lags), np.sqrt(gamma).repeat(h)
        W = (blocks @ R if h > 1 else blocks).reshape(m, -1) * roots
        factor = damped_cholesky(W @ W.T, variance)
        V = scipy.linalg.blas.dtrsm(1.0, factor, W.T, side=1, lower=1, trans_a=1).T
        y = scipy.linalg.solve_triangular(factor, b, lower=True, check_finite=False)
        z = (y @ V).reshape(count, h)
        u = ((z @ R.T).ravel() * roots)[:n]
        known = np.einsum("ij,ij->j", V, V).reshape(count, h).sum(axis=1)  # entries that b fixes
        penalty = np.log(n) * min(count, known.sum())
        cost, before = float(2 * np.log(factor.diagonal()).sum() + y @ y), cost
        yield u, cost + penalty
        if variance == least and abs(before - cost) < _TOLERANCE:
            return
        gamma *= np.sqrt(np.sum(z * z, axis=1) / np.maximum(known, 1e-300))
        gamma = np.maximum(gamma, 1e-100 * gamma.max())  # denormal numbers are very slow
        if h > 1:
            rows = V.reshape(-1, h)
            B = R @ (count * np.eye(h) - rows.T @ rows + z.T @ z) @ R.T
            ratio = B.diagonal(1).mean() / B.diagonal().mean()
            r = float(np.clip(ratio, -_MOST_CORRELATION, _MOST_CORRELATION))
