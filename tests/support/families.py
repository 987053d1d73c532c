"""Seeded problems with the structured matrices of other fields, each with its known answer."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg
import scipy.signal
from numpy.random import Generator

from sortedl1.typing import Array


@dataclass(frozen=True)
class Case:
    """A and b as a user would have them, and the truth x.

    `clean` has the solutions that A is meant to have, in rows that a judge can trust; it is None
    if A is too ill-conditioned for that. `error` is the size of the errors in b, against b.
    """

    A: Array
    b: Array
    x: Array
    clean: Array | None
    error: float = 0.0


def _shape(rng: Generator) -> tuple[int, int]:
    n = int(rng.integers(24, 81))
    return int(n * rng.uniform(0.3, 0.7)), n


def _spikes(rng: Generator, m: int, n: int) -> Array:
    """From a few nonzeros to more than any method recovers."""
    x, s = np.zeros(n), max(1, int(min(m, n) * rng.uniform(0.05, 0.55)))
    x[rng.choice(n, s, replace=False)] = rng.standard_normal(s)
    return x


def _measured(rng: Generator, A: Array, *, judged: bool = True) -> Case:
    x = _spikes(rng, *A.shape)
    return Case(A, A @ x, x, A if judged else None)


def fourier(rng: Generator) -> Case:
    """Real and imaginary parts stacked, with the rows that are zero but for rounding."""
    m, half = _shape(rng)
    n = 2 * (half // 2)
    rows = np.r_[0, n // 2, rng.choice(n, m // 2, replace=False)]
    x, F = _spikes(rng, m, n), scipy.linalg.dft(n)[rows]
    y = np.fft.fft(x)[rows] if rng.random() < 0.5 else F @ x
    A = np.r_[F.real, F.imag]
    return Case(A, np.r_[y.real, y.imag], x, np.where(np.abs(A) < 1e-11, 0, A))


def toeplitz(rng: Generator) -> Case:
    """A Gaussian, Ricker, decaying or random kernel, applied by FFT; perhaps subsampled."""
    n, lag = _shape(rng)[1], np.arange(-25, 26) / rng.uniform(0.6, 3)
    bell = np.exp(-(lag**2) / 2)
    kernels = bell, (1 - lag**2) * bell, np.exp(-np.abs(lag)) * (lag >= 0), rng.normal(size=51)
    kernel = kernels[rng.integers(4)]
    kept = (slice(None), slice(25, 25 + n), slice(None, None, 2), slice(25, 25 + n, 2))
    rows = kept[rng.integers(4)]
    A, x = scipy.linalg.convolution_matrix(kernel, n)[rows], _spikes(rng, n // 3, n)
    return Case(A, scipy.signal.fftconvolve(x, kernel)[rows], x, None)


def zero_one(rng: Generator) -> Case:
    """Pooled tests: a few ones in each column, or a coin for each entry."""
    m, n = _shape(rng)
    ones = np.arange(m) < rng.integers(2, 6)
    pooled = rng.permuted(np.tile(ones[:, None], n), axis=0)
    return _measured(rng, (pooled if rng.random() < 0.7 else rng.random((m, n)) < 0.5) * 1.0)


def counts(rng: Generator) -> Case:
    """Whole numbers measured by zeros and ones, or by rows of a Hadamard matrix."""
    A = zero_one(rng).A
    if rng.random() < 0.3:
        A = rng.permutation(scipy.linalg.hadamard(64))[: rng.integers(16, 45)] * 1.0
    x = np.ceil(np.abs(_spikes(rng, *A.shape)) * rng.choice([0.01, 3]))
    return Case(A, A @ x, x, A)


def coherent(rng: Generator) -> Case:
    """Oversampled cosines, strongly correlated columns, or columns that are repeated."""
    (m, n), kind = _shape(rng), rng.integers(3)
    if kind == 0:
        angles = 2 * np.pi * np.outer(rng.random(m), np.arange(n)) / rng.uniform(2, 12)
        return _measured(rng, np.cos(angles), judged=False)
    A = rng.standard_normal((m, n))
    if kind == 1:
        return _measured(rng, scipy.signal.lfilter([1], [1, -rng.uniform(0.9, 0.999)], A))
    return _measured(rng, A[:, rng.integers(n, size=n)])


def tall(rng: Generator) -> Case:
    """One solution, sparse or not: random rows, or the differences or sums of a smooth signal."""
    n, kind = _shape(rng)[1], rng.integers(3)
    if kind == 0:
        return _measured(rng, rng.standard_normal((n + rng.choice([0, 1, 2, n]), n)))
    steps = np.linalg.matrix_power(np.eye(n) - np.eye(n, k=-1), rng.choice([-1, 1, 2]))
    A = steps if kind == 1 else np.r_[steps, np.eye(1, n, n - 1)]
    x = np.cumsum(rng.standard_normal(n))
    return Case(A, A @ x, x, A)


def rank_deficient(rng: Generator) -> Case:
    m, n = _shape(rng)
    clean, x = rng.standard_normal((m, n)), _spikes(rng, m, n)
    A = rng.standard_normal((m + rng.choice([1, 5, n]), m)) @ clean
    return Case(A, A @ x, x, clean)


def offset(rng: Generator) -> Case:
    """A large constant in every entry of the matrix, or a few entries that dwarf the others."""
    A, size = rng.standard_normal(_shape(rng)), 10 ** rng.uniform(1, 7)
    x = _spikes(rng, *A.shape)
    if rng.random() < 0.5:
        x[0] = size
        return Case(A, A @ x, x, A)
    A += np.sqrt(size)
    return Case(A, A @ x, x, np.r_[A[:1] / np.sqrt(size), A[1:] - A[0]])


def badly_scaled(rng: Generator) -> Case:
    """Rows, and perhaps columns, in units of their own."""
    m, n = _shape(rng)
    clean = rng.standard_normal((m, n)) * 10 ** (rng.choice([0, 2]) * rng.uniform(-1, 1, n))
    A, x = clean * 10 ** (rng.uniform(1, 8) * rng.uniform(-1, 1, (m, 1))), _spikes(rng, m, n)
    return Case(A, A @ x, x, clean)


def float32(rng: Generator) -> Case:
    """One of the other families, held and multiplied in single precision."""
    case = (fourier, toeplitz, zero_one, tall, rank_deficient)[rng.integers(5)](rng)
    A, x = case.A.astype(np.float32), case.x.astype(np.float32)
    return Case(A, A @ x, x.astype(float), case.clean, 1e-7)


def noisy(rng: Generator) -> Case:
    """One of the other families with slight noise, of which no method is told."""
    case = (fourier, toeplitz, toeplitz, tall)[rng.integers(4)](rng)
    noise, error = rng.standard_normal(case.b.size), 10 ** rng.uniform(-5, -2)
    b = case.b + noise * (error * np.linalg.norm(case.b) / np.linalg.norm(noise))
    return replace(case, b=b, clean=None, error=error)


_ALL = fourier, toeplitz, zero_one, counts, coherent, tall, rank_deficient, offset, badly_scaled
FAMILIES: dict[str, Callable[[Generator], Case]] = {
    family.__name__: family for family in (*_ALL, float32, noisy)
}


def case_of(family: str, seed: int) -> Case:
    return FAMILIES[family](np.random.default_rng([list(FAMILIES).index(family), seed]))
