"""The nonconvex sorted ℓ1 penalty, its prox, and the penalties it is compared with."""

import numpy as np
from numpy.typing import ArrayLike

from sortedl1._utils.checks import positive_number, real_array, real_number, vector
from sortedl1.errors import InputError
from sortedl1.linalg.ranking import by_rank, soft_threshold, weighted_sum
from sortedl1.typing import Array
from sortedl1.weights import check_sequence


def assign_weights(u: ArrayLike, lam: ArrayLike) -> Array:
    """Assign `lam` by rank: the largest |u| gets lam[0], and ties go by index.

    Parameters
    ----------
    u : array_like
        A vector of n entries.
    lam : array_like
        n nonnegative, nondecreasing weights; see `sortedl1.weights`.

    Returns
    -------
    ndarray
        Each entry's weight.

    Examples
    --------
    >>> assign_weights([1, -4, 2], [0.1, 0.5, 1]).tolist()
    [1.0, 0.1, 0.5]
    """
    u = vector(u, "u")
    return by_rank(np.abs(u), check_sequence(lam, u.size))


def sorted_l1(u: ArrayLike, lam: ArrayLike) -> float:
    """R(u) = lam[0] |u|₍₁₎ + … + lam[n-1] |u|₍ₙ₎, with the magnitudes in decreasing order.

    `lam` is nondecreasing and nonnegative, and inf · 0 counts as 0. Equal weights give the ℓ1
    norm; K zeros and then inf give the indicator of K-sparse vectors. (Huang, Shi and Yan, §3.)

    Parameters
    ----------
    u : array_like
        A vector of n entries.
    lam : array_like
        n nonnegative, nondecreasing weights; see `sortedl1.weights`.

    Returns
    -------
    float

    Examples
    --------
    >>> sorted_l1([1, -4, 2], [0.25, 1, 1])
    4.0
    """
    u = vector(u, "u")
    return weighted_sum(assign_weights(u, lam), u)


def prox_sorted_l1(x: ArrayLike, lam: ArrayLike) -> Array:
    """A minimiser of R(u) + ½‖u − x‖²: soft thresholding, with `lam` assigned by rank of |x|.

    Equal weights give plain soft thresholding; K zeros and then inf keep the K largest entries.
    Where magnitudes tie there are several minimisers, and the lower index gets the smaller weight.

    Parameters
    ----------
    x : array_like
        A vector of n entries.
    lam : array_like
        n nonnegative, nondecreasing weights; see `sortedl1.weights`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> prox_sorted_l1([1, -4, 2], [0.25, 1, 1]).tolist()
    [0.0, -3.75, 1.0]
    """
    x = vector(x, "x")
    return soft_threshold(x, assign_weights(x, lam), 1.0)


def sorted_l1_many(u: ArrayLike, lam: ArrayLike) -> Array:
    """`sorted_l1` of each vector along the last axis.

    Parameters
    ----------
    u : array_like
        Vectors of n entries.
    lam : array_like
        n nonnegative, nondecreasing weights; see `sortedl1.weights`.

    Returns
    -------
    float or ndarray
        A value for each vector.

    Examples
    --------
    >>> sorted_l1_many([[4, 0], [2, 2]], [0.5, 1]).tolist()
    [2.0, 3.0]
    """
    ranked = -np.sort(-_magnitudes(u), axis=-1)
    lam = check_sequence(lam, ranked.shape[-1])
    return (np.where(ranked > 0, lam, 0.0) * ranked).sum(axis=-1)


def l1(u: ArrayLike) -> Array:
    """Σ|uᵢ| along the last axis.

    Parameters
    ----------
    u : array_like
        A vector, or a stack of them.

    Returns
    -------
    float or ndarray
        A value for each vector.

    Examples
    --------
    >>> l1([[3, -4], [0, 1]]).tolist()
    [7.0, 1.0]
    """
    return _magnitudes(u).sum(axis=-1)


def lp(u: ArrayLike, p: float = 2 / 3) -> Array:
    """Σ|uᵢ|ᵖ along the last axis: ℓ1 at p = 1, and the count of nonzeros as p falls to 0.

    Parameters
    ----------
    u : array_like
        A vector, or a stack of them.
    p : float
        Above 0.

    Returns
    -------
    float or ndarray
        A value for each vector.

    Examples
    --------
    >>> float(lp([9, -4], p=0.5))
    5.0
    """
    return (_magnitudes(u) ** positive_number(p, "p")).sum(axis=-1)


def scad(u: ArrayLike, a1: float = 1.1, a2: float = 3.7) -> Array:
    """Fan and Li's SCAD along the last axis: slope a1 up to the knot a1, flat past the knot a2.

    Parameters
    ----------
    u : array_like
        A vector, or a stack of them.
    a1, a2 : float
        The knots, with 0 < a1 < a2.

    Returns
    -------
    float or ndarray
        A value for each vector.

    Examples
    --------
    >>> scad([[0.5], [3], [30]], a1=1, a2=3).tolist()
    [0.5, 2.0, 2.0]
    """
    a1 = positive_number(a1, "a1")
    if real_number(a2, "a2") <= a1:
        raise InputError(f"SCAD's second knot a2 = {a2:g} must lie above a1 = {a1:g}.")
    t = np.minimum(_magnitudes(u), a2)
    bend = a1 * np.maximum(t - a1, 0) ** 2 / (2 * (a2 - a1))
    return (a1 * t - bend).sum(axis=-1)


def l1_minus_l2(u: ArrayLike, weight: float = 1.0) -> Array:
    """‖u‖₁ − weight · ‖u‖₂ along the last axis; at weight 1 it vanishes on 1-sparse vectors.

    Parameters
    ----------
    u : array_like
        A vector, or a stack of them.
    weight : float
        From 0 to 1.

    Returns
    -------
    float or ndarray
        A value for each vector.

    Examples
    --------
    >>> l1_minus_l2([[3, -4], [0, 5]]).tolist()
    [2.0, 0.0]
    """
    t = _magnitudes(u)
    return t.sum(axis=-1) - real_number(weight, "weight", 0, 1) * np.linalg.norm(t, axis=-1)


def _magnitudes(u: ArrayLike) -> Array:
    return np.abs(np.atleast_1d(real_array(u, "u")))
