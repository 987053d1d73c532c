"""The posterior mean of consecutive windows, under a prior whose variances are learnt from them."""

import numpy as np

from sortedl1.methods.algorithms.adaptive.gaussian_atoms import GaussianAtoms
from sortedl1.methods.algorithms.adaptive.posterior_mean import whitener
from sortedl1.sequence.background import Background
from sortedl1.sequence.measurements import Measurements
from sortedl1.sequence.patches import Patches
from sortedl1.typing import Array

_RIDGE = 1e-10  # of a window's mean variance, so that equations may repeat each other


class Posterior:
    """The windows are `mean`, plus patches, plus atoms with these `variances`, plus background."""

    def __init__(
        self,
        data: Measurements,
        mean: Array,
        patches: Patches | None,
        gaussian_atoms: GaussianAtoms,
        variances: Array,
        background: Background,
    ) -> None:
        self._data, self._mean, self._patches, self._gaussian_atoms = (
            data,
            mean,
            patches,
            gaussian_atoms,
        )
        self._expected, self._variances, self.background = variances, variances, background
        self._Phi = data.matrices()
        self._residual = data.residual(mean)
        self._atoms = gaussian_atoms.analyse(self._Phi)
        self._own = self._cross = np.zeros(1)
        if patches is not None:
            self._own, self._cross = patches.covariances(self._Phi)

    def learn(self, prior_weight: float, *, gaussian_atoms: bool, background: bool) -> None:
        """Move the variances once towards those under which the measurements are most likely.

        This is MacKay's update: energy found, over degrees of freedom measured. The variances
        that the atoms began with count as `prior_weight` degrees of freedom.
        """
        whiteners = np.array([whitener(S) for S in self._covariances()[0]])
        whiteners *= ~np.isnan(self._data.B)[:, None, :]
        y = ((whiteners @ self._residual[..., None]).mT @ whiteners)[:, 0]
        if gaussian_atoms:
            v = self._variances
            found = v * (y[:, None] @ self._atoms)[:, 0] ** 2
            white = whiteners.astype(np.float32) @ self._atoms.astype(np.float32)
            measured = v * np.einsum("kij,kij->kj", white, white)
            pool = self._gaussian_atoms.pool
            self._variances = (v * pool(found) + prior_weight * self._expected) / (
                pool(measured) + prior_weight
            )
        whole = self._data.present.all(axis=1)
        if background and whole.any():
            stacked = whiteners[whole].reshape(-1, self._data.m)
            found, expected = y[whole].T @ y[whole], stacked.T @ stacked
            self.background = self.background.relearnt(self._data.Phi, found, expected)

    def mean(self, *, joined: bool) -> Array:
        n = self._data.n
        own, cross = self._covariances()
        y = solve_block_tridiagonal(own, cross * joined, self._residual)[:, None]
        back = (y @ self._Phi)[:, 0]
        x = self._mean + self._gaussian_atoms.synthesise(self._variances * (y @ self._atoms)[:, 0])
        product = self.background.apply_covariance(back)
        x += product[:, n : 2 * n]
        if joined:
            x[:-1] += product[1:, :n]
            x[1:] += product[:-1, 2 * n :]
        return x if self._patches is None else x + self._patches.apply_covariance(back)

    def _covariances(self) -> tuple[Array, Array]:
        """Of each window's measurements with themselves, and with the next window's."""
        Phi, m, n = self._Phi, self._data.m, self._data.n
        product = self.background.apply_covariance(Phi)
        own = np.empty((len(self._data), m, m))
        atoms = np.broadcast_to(self._atoms, (len(own), *self._atoms.shape[1:]))
        for k, deviations in enumerate(np.sqrt(self._variances)):
            scaled = atoms[k] * deviations
            own[k] = scaled @ scaled.T
        own += self._own
        own += product[..., n : 2 * n] @ Phi.mT
        diagonals = np.einsum("kii->ki", own)
        diagonals += self.background.noise + _RIDGE * diagonals.mean(axis=1, keepdims=True)
        before, after = (Phi, Phi) if len(Phi) == 1 else (Phi[:-1], Phi[1:])
        cross = product[: len(before), :, 2 * n :] @ after.mT + self._cross
        return own, np.broadcast_to(cross, (len(own) - 1, m, m))


def solve_block_tridiagonal(diagonal: Array, above: Array, right: Array) -> Array:
    """Solve a positive definite system of blocks in which each is tied only to the next."""
    whiteners, links, y = np.empty_like(diagonal), np.empty(above.shape), right.copy()
    for k, block in enumerate(diagonal):
        if k:
            block = block - links[k - 1].T @ links[k - 1]
            y[k] -= y[k - 1] @ links[k - 1]
        whiteners[k] = whitener(block)
        y[k] = whiteners[k] @ y[k]
        if k < len(above):
            links[k] = whiteners[k] @ above[k]
    for k in reversed(range(len(y))):
        if k < len(above):
            y[k] -= links[k] @ y[k + 1]
        y[k] = y[k] @ whiteners[k]
    return y
