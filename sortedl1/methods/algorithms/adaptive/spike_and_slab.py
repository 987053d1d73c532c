"""The posterior mean of a sparse vector from noisy measurements, with every variance learnt.

Each entry is taken to be zero or Gaussian. A seeded Gibbs sampler draws the entries in turn, and
with them the share of nonzeros, their variance and the noise's. Alone it would take very long to
find the large entries; it starts from the sorted ℓ1 answer, which has them.

In heavy noise the one chain depends on its start. At 10 dB any change in the search can move a
trial's MSE threefold either way, and the mean of 25 trials by a tenth.
"""

import numpy as np

from sortedl1.runtime.kernels import kernel
from sortedl1.typing import Array

_SWEEPS, _BURN_IN = 600, 200
_UNLIKELY = 0.1  # entries that are nonzero less often than this are reported as zero


def denoise(A: Array, b: Array, start: Array) -> tuple[Array, float]:
    """Refine `start`, which ranks the entries well; also return the expected count of nonzeros."""
    m, n = A.shape
    lengths = np.linalg.norm(A, axis=0)
    lengths[lengths == 0] = np.inf
    atoms, x = np.ascontiguousarray((A / lengths).T), np.where(lengths < np.inf, lengths, 0) * start
    # Begin by trusting the largest entries, and by calling the rest noise.
    x[np.argsort(-np.abs(x), kind="stable")[max(1, min(m, n) // 2) :]] = 0.0
    residual, floor = b - x @ atoms, 1e-24 * float(b @ b)
    rng = np.random.default_rng(0)
    total, hits = np.zeros((2, n))
    for sweep in range(_SWEEPS):
        count = np.count_nonzero(x)
        share = rng.beta(count + 1, n - count + 1)
        slab = float(x @ x + b @ b / m) / rng.chisquare(count + 2)
        noise = float(residual @ residual + floor) / rng.chisquare(m)
        cutoffs = np.log((1 - share) / share) + rng.logistic(size=n)
        _draw_entries(atoms, x, residual, slab, noise, cutoffs, rng.standard_normal(x.shape))
        if sweep >= _BURN_IN:
            total += x
            hits += x != 0
    kept = _SWEEPS - _BURN_IN
    return np.where(hits > _UNLIKELY * kept, total / kept / lengths, 0.0), float(hits.sum() / kept)


@kernel
def _draw_entries(
    atoms: Array,
    x: Array,
    residual: Array,
    slab: float,
    noise: float,
    cutoffs: Array,
    normal: Array,
) -> None:
    """Draw each entry given the others: nonzero if the log odds from the data pass its cut-off."""
    n, m = atoms.shape
    gain = slab / (slab + noise)
    log_normaliser = np.log1p(slab / noise) / 2
    for j in range(n):
        value = x[j]
        for i in range(m):
            value += atoms[j, i] * residual[i]
        new = 0.0
        if gain * value * value / (2 * noise) - log_normaliser > cutoffs[j]:
            new = gain * value + np.sqrt(gain * noise) * normal[j]
        if new != x[j]:
            change, x[j] = new - x[j], new
            for i in range(m):
                residual[i] -= change * atoms[j, i]
