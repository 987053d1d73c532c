"""Seeded problems with complex unknowns, or with several vectors that share a support."""

import numpy as np
import scipy.linalg

from sortedl1 import Problem
from sortedl1.signals import bundled_ecg
from sortedl1.typing import Array


def complex_fourier(m: int, n: int, s: int, seed: int = 0) -> Problem:
    """s complex Gaussian entries, from m random rows of the unitary DFT."""
    rng = np.random.default_rng([m, n, s, seed])
    A, x = scipy.linalg.dft(n, "sqrtn")[rng.choice(n, m, replace=False)], np.zeros(n, complex)
    x[rng.choice(n, s, replace=False)] = rng.standard_normal(s) + 1j * rng.standard_normal(s)
    return Problem(A, A @ x, truth=x)


def several_vectors(m: int, n: int, s: int, leads: int, seed: int = 0) -> Problem:
    """s Gaussian rows, from a Gaussian matrix."""
    rng = np.random.default_rng([m, n, s, leads, seed])
    A, x = rng.standard_normal((m, n)) / np.sqrt(m), np.zeros((n, leads))
    x[rng.choice(n, s, replace=False)] = rng.standard_normal((s, leads))
    return Problem(A, A @ x, truth=x)


def two_leads(n: int) -> Array:
    """The bundled ECG beside its slope, which is large at the same times, as another lead is."""
    ecg = bundled_ecg().read(0, 0, n).samples
    return np.column_stack([ecg, 3 * np.gradient(ecg)])
