"""Random sensing matrices, and noise."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np
import scipy.fft
import scipy.sparse
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator

from sortedl1._utils.checks import real_number, vectors, whole_number
from sortedl1.errors import InputError
from sortedl1.typing import Array

Seed = int | Sequence[int]

SENSING = {
    "gaussian": "Gaussian",
    "sign": "±1",
    "sparse-binary": "Sparse binary",
    "dct": "Partial DCT",
    "samples": "Random samples",
}
MATRIX_FREE = ("dct", "samples")  # the kinds that a large problem holds with no dense matrix
MAX_ENTRIES = 2**27  # 1 GiB of float64
_ONES_PER_COLUMN = 12


class RandomStream(IntEnum):
    """What a seed is used to draw. The numbers enter the seed, so they must not change."""

    MATRIX = 0
    SIGNAL = 1
    NOISE = 2


def random_generator(seed: Seed, stream: RandomStream) -> np.random.Generator:
    """Independent random numbers for the matrix, the signal and the noise of one seed."""
    parts = seed if isinstance(seed, Sequence | np.ndarray) else [seed]
    entropy = [whole_number(part, "seed") for part in parts]
    return np.random.default_rng([int(stream), len(entropy), *entropy])


def check_kind(kind: object) -> str:
    """Return one of the kinds in `SENSING`, or list them."""
    if not isinstance(kind, str) or kind not in SENSING:
        raise InputError(f"Unknown sensing {kind!r}; choose from {', '.join(SENSING)}.")
    return kind


def check_size(m: int, n: int) -> None:
    """Refuse a dense matrix that is too large to make."""
    if m * n > MAX_ENTRIES:
        raise InputError(
            f"A dense {m:,} × {n:,} matrix needs {m * n / 2**27:.1f} GiB. Take a shorter window, "
            'or the sensing "dct", which needs no matrix.'
        )


def check_snr(snr_db: object) -> float:
    """Return a ratio of signal to noise, in dB, that doubles can hold."""
    return real_number(snr_db, "snr_db", -100, 400)


def sensing_matrix(kind: str, m: int, n: int, seed: Seed = 0) -> Array:
    """Draw a dense random matrix. Except for "samples", its columns have about unit length.

    Parameters
    ----------
    kind : {"gaussian", "sign", "sparse-binary", "dct", "samples"}
        Entries from N(0, 1/m); entries ±1/√m; up to 12 equal entries in each column; the
        matrix of `PartialDCT`; or m rows of the identity, in order, which keep m samples.
    m, n : int
        Rows and columns, with at most 2²⁷ entries.
    seed : int or sequence of int

    Returns
    -------
    array, m × n

    Examples
    --------
    >>> abs(sensing_matrix("sign", 4, 3, seed=1))[0].tolist()
    [0.5, 0.5, 0.5]
    """
    check_kind(kind)
    m, n = whole_number(m, "m", 1), whole_number(n, "n", 1)
    check_size(m, n)
    if kind == "dct":
        return np.ascontiguousarray(PartialDCT(m, n, seed).rmatmat(np.eye(m)).T)
    if kind == "samples":
        return random_samples(m, n, seed).toarray()
    rng = random_generator(seed, RandomStream.MATRIX)
    if kind == "gaussian":
        return rng.standard_normal((m, n)) / np.sqrt(m)
    if kind == "sign":
        return rng.choice([-1.0, 1.0], (m, n)) / np.sqrt(m)
    ones = min(_ONES_PER_COLUMN, max(1, m // 4))
    column = (np.arange(m) < ones) / np.sqrt(ones)
    return rng.permuted(np.repeat(column[:, None], n, axis=1), axis=0)


def random_samples(m: int, n: int, seed: Seed = 0) -> scipy.sparse.csr_array:
    """The sparse matrix that keeps m of n samples, drawn at random, in their order."""
    m = whole_number(m, "m, for random samples,", 1, n)
    kept = np.sort(random_generator(seed, RandomStream.MATRIX).permutation(n)[:m])
    return scipy.sparse.csr_array((np.ones(m), kept, np.arange(m + 1)), shape=(m, n))


class PartialDCT(LinearOperator):
    """m random rows of the DCT, applied in O(n log n) with no matrix.

    The samples' signs are flipped at random first. Without that, smooth wavelets would each fall
    on a few frequencies, and most of them would be missed.

    Parameters
    ----------
    m, n : int
        Rows and columns, with m ≤ n.
    seed : int or sequence of int
        Draws the rows and the signs.

    Examples
    --------
    >>> (PartialDCT(1000, 2**16) @ np.ones(2**16)).shape
    (1000,)
    """

    def __init__(self, m: int, n: int, seed: Seed = 0) -> None:
        n = whole_number(n, "n", 1)
        m = whole_number(m, "m, for a partial DCT,", 1, n)
        super().__init__(np.float64, (m, n))
        rng = random_generator(seed, RandomStream.MATRIX)
        self._signs = rng.choice([-1.0, 1.0], (n, 1)) * np.sqrt(n / m)
        self._rows = np.sort(rng.permutation(n)[:m])

    def _matmat(self, x: Array) -> Array:
        return scipy.fft.dct(self._signs * x, axis=0, norm="ortho", overwrite_x=True)[self._rows]

    def _rmatmat(self, y: Array) -> Array:
        spectrum = np.zeros((self.shape[1], y.shape[1]))
        spectrum[self._rows] = y
        return self._signs * scipy.fft.idct(spectrum, axis=0, norm="ortho", overwrite_x=True)

    def _rmatvec(self, y: Array) -> Array:
        return self._rmatmat(y.reshape(-1, 1))


def add_noise(b: ArrayLike, snr_db: float, seed: Seed = 0) -> tuple[Array, float]:
    """Add white Gaussian noise e, scaled so that 20 log₁₀(‖b‖ / ‖e‖) is exactly `snr_db`.

    Parameters
    ----------
    b : array of m, or m × L
        Complex measurements get complex noise.
    snr_db : float
        From −100 to 400.
    seed : int or sequence of int

    Returns
    -------
    noisy : array like b
    level : float
        The noise's root mean square, as `Problem` takes it.

    Examples
    --------
    >>> round(add_noise([1, 1, 1, 1], snr_db=20)[1], 6)
    0.1
    """
    b = vectors(b, "b")
    if not b.size:
        raise InputError("b is empty; at least one measurement is needed.")
    level = float(np.linalg.norm(b)) * 10 ** (-check_snr(snr_db) / 20)
    numbers = random_generator(seed, RandomStream.NOISE).standard_normal(b.view(np.float64).shape)
    noise = numbers.view(b.dtype)
    return b + noise * (level / np.linalg.norm(noise)), level / b.size**0.5
