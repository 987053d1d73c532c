"""Weight sequences λ (nondecreasing, by rank) and the paper's schedules for them."""

import numpy as np
from numpy.typing import ArrayLike

from sortedl1._utils.checks import positive_number, real_number, vector, whole_number
from sortedl1.errors import InputError
from sortedl1.typing import Array

ROUNDS = 10  # reweightings in the paper's experiments


def check_sequence(lam: ArrayLike, n: int) -> Array:
    """Return `lam` as an array of n valid weights, or say what is wrong with it."""
    lam = vector(lam, "lam", n, allow_inf=True)
    if n == 0:
        raise InputError("lam is empty; at least one entry is needed.")
    if lam.min() < 0:
        raise InputError(f"lam must be nonnegative, but holds {lam.min():g}.")
    falls = np.flatnonzero(lam[1:] < lam[:-1])
    if falls.size:
        raise InputError(
            f"lam must be nondecreasing, but falls after index {falls[0]}. The largest entry gets "
            "the first and smallest weight, the reverse of SLOPE; sort lam in ascending order."
        )
    return lam


def _ranks(n: int) -> Array:
    return np.arange(1.0, whole_number(n, "n", 1) + 1)


def l1(n: int) -> Array:
    """All ones: the ℓ1 norm.

    Parameters
    ----------
    n : int
        The number of entries.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> l1(3).tolist()
    [1.0, 1.0, 1.0]
    """
    return np.ones_like(_ranks(n))


def k_sparse(n: int, K: int) -> Array:
    """K zeros, then inf: the constraint ‖u‖₀ ≤ K, under which IST is hard thresholding.

    Parameters
    ----------
    n, K : int
        The number of entries, and how many of the largest are favoured.

    Returns
    -------
    ndarray
        λ, from the largest entry's weight to the smallest's.

    Examples
    --------
    >>> k_sparse(3, K=1).tolist()
    [0.0, inf, inf]
    """
    return np.where(_ranks(n) <= whole_number(K, "K", 0, n), 0.0, np.inf)


def isd(n: int, K: int) -> Array:
    """K zeros, then ones: Wang and Yin's support detection with a support of fixed size.

    Parameters
    ----------
    n, K : int
        The number of entries, and how many of the largest are favoured.

    Returns
    -------
    ndarray
        λ, from the largest entry's weight to the smallest's.

    Examples
    --------
    >>> isd(3, K=1).tolist()
    [0.0, 1.0, 1.0]
    """
    return two_level(n, K, 0.0)


def two_level(n: int, K: int, omega: float) -> Array:
    """K weights of omega, then ones. K = 0 or omega = 1 gives ℓ1.

    Parameters
    ----------
    n, K : int
        The number of entries, and how many of the largest are favoured.
    omega : float
        Their weight, from 0 to 1.

    Returns
    -------
    ndarray
        λ, from the largest entry's weight to the smallest's.

    Examples
    --------
    >>> two_level(4, K=2, omega=0.25).tolist()
    [0.25, 0.25, 1.0, 1.0]
    """
    return np.where(_ranks(n) <= whole_number(K, "K", 0, n), real_number(omega, "omega", 0, 1), 1.0)


def multi_level(n: int, K: int, r: float) -> Array:
    """λᵢ = exp(−r (K − i) / K) up to rank K, then ones. K = 0 or r = 0 gives ℓ1.

    Parameters
    ----------
    n, K : int
        The number of entries, and the rank at which the weights reach 1.
    r : float
        How fast they fall towards the largest entry; at least 0.

    Returns
    -------
    ndarray
        λ, from the largest entry's weight to the smallest's.

    Examples
    --------
    >>> multi_level(4, K=3, r=3).round(2).tolist()
    [0.14, 0.37, 1.0, 1.0]
    """
    ranks, K = _ranks(n), whole_number(K, "K", 0, n)
    return np.exp(-real_number(r, "r", 0) * np.maximum(K - ranks, 0) / max(K, 1))


def smap(n: int, w1: float = 0.0, w2: float = 1.0) -> Array:
    """λᵢ = w1 + w2 (i − 1): Zeng and Figueiredo's "small magnitude penalized" sequence.

    Parameters
    ----------
    n : int
        The number of entries.
    w1, w2 : float
        The first weight, at least 0; and the rise with each rank, above 0.

    Returns
    -------
    ndarray
        λ, from the largest entry's weight to the smallest's.

    Examples
    --------
    >>> smap(3, w1=1, w2=0.5).tolist()
    [1.0, 1.5, 2.0]
    """
    return real_number(w1, "w1", 0) + positive_number(w2, "w2") * (_ranks(n) - 1)


def scheduled_omega(round_: int) -> float:
    """The paper's ω for reweighting 1, 2, …: 0.5, then 0.9 times the last, down to 0.1.

    Parameters
    ----------
    round_ : int
        From 1.

    Returns
    -------
    float

    Examples
    --------
    >>> scheduled_omega(2)
    0.45
    """
    return max(0.1, 0.5 * 0.9 ** (round_ - 1))


def scheduled_r(round_: int) -> float:
    """The paper's r for reweighting 1, 2, …: 0.15 a round, up to 10.

    Parameters
    ----------
    round_ : int
        From 1.

    Returns
    -------
    float

    Examples
    --------
    >>> scheduled_r(10)
    1.5
    """
    return min(10.0, 0.15 * round_)


def scheduled_epsilon(round_: int) -> float:
    """The paper's ε for round 1, 2, … of reweighting by value: 1, halved down to 2⁻⁸.

    Parameters
    ----------
    round_ : int
        From 1.

    Returns
    -------
    float

    Examples
    --------
    >>> scheduled_epsilon(3)
    0.25
    """
    return 0.5 ** min(round_ - 1, 8)
