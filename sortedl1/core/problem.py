"""One recovery problem: the sensing operator, the measurements, a basis, and perhaps the truth."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator

from sortedl1._utils.checks import (
    check_lead,
    positive_number,
    real_number,
    real_or_complex_array,
    vectors,
    whole_number,
)
from sortedl1.core.features import Feature
from sortedl1.core.prior import Prior, check_gamma, check_positive, check_weights
from sortedl1.core.result import Result
from sortedl1.core.synthetic import PIECEWISE, SPARSE, TONES, synthetic_signal
from sortedl1.core.system import System
from sortedl1.errors import InputError
from sortedl1.linalg.bases import (
    Basis,
    BasisLike,
    MatrixBasis,
    analysed,
    as_basis,
    chosen_basis,
    synthesised,
)
from sortedl1.linalg.column_lengths import scaled_columns
from sortedl1.linalg.operators import (
    EXACT_ENTRIES,
    Operator,
    adjoint_product,
    check_operator,
    is_complex,
    product,
    read_only,
    stacked_parts,
    to_dense,
)
from sortedl1.linalg.sensing import PartialDCT, Seed, add_noise, random_samples, sensing_matrix
from sortedl1.runtime.threads import serial_blas
from sortedl1.text import Report, number_text
from sortedl1.typing import Array


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """b = Phi @ signal + noise, where the signal is sparse in `basis`, or as it stands.

    A problem keeps its ℓ1 solution, so reuse one object for all methods and settings, from any
    number of threads. For that reason its arrays are read-only copies; a matrix of over 2²⁴ entries
    that is read-only already is not copied. `dataclasses.replace(problem, b=other)` makes a changed
    problem.

    `weights`, `gamma` and `positive` say what is known beforehand, and go to every method, the
    baselines included. They combine with each other, with noise, with complex data and with several
    vectors. A method that cannot take one of them refuses it by name.

    Parameters
    ----------
    Phi : array, sparse matrix or linear operator, m × n
    b : array of m, or m × L
        A column for each of L vectors, or leads, that share a support: the penalty sees the norm
        of each row of unknowns. If b, Phi or the basis is complex, it sees each modulus.
    basis : str, Wavelet, matrix, sparse matrix or linear operator, optional
        "dct" (the orthonormal DCT-II), a wavelet's name, or any Psi of n × p, with
        signal = Psi @ c. The methods seek the p coefficients c, so `K`, `lam` and `weights` count
        those. The columns need not be orthogonal, and are not rescaled: a longer one is cheaper to
        use. A signal that you pass, as `x0` or to `Comparison.including`, becomes its coefficients
        of least norm. "adaptive" uses its model of signals only in a wavelet basis, and "bsbl"
        refuses the domains "samples" and "dct" unless the basis is orthonormal.
    truth : array of n, or n × L, optional
        The signal, for scoring; no method reads it.
    noise : float
        The noise's standard deviation, if known.
    notes : tuple of str
        What `read_problem` understood of its file.
    weights : array of p, optional
        The penalty sees weights · c, and ranks that. A weight of 0 leaves an entry unpenalised.
    gamma : float
        From 0 (the paper) to 2. Multiplies the weights by 2^(gamma · depth), where the depth is 0
        for a wavelet's two coarsest bands, and one more for each finer band.
    positive : bool
        Demand that the unknowns are real and at least 0. With a basis, they are the coefficients.

    Examples
    --------
    >>> Problem([[1, 0, 1], [0, 1, 1]], [2, 2], truth=[0, 0, 2]).n
    3
    """

    Phi: Operator
    b: Array
    basis: Basis | None = None
    truth: Array | None = None
    noise: float = 0.0
    notes: tuple[str, ...] = ()
    weights: Array | None = None
    gamma: float = 0.0
    positive: bool = False

    def __init__(
        self,
        Phi: Operator,
        b: ArrayLike,
        basis: BasisLike | None = None,
        truth: ArrayLike | None = None,
        noise: float = 0.0,
        notes: tuple[str, ...] = (),
        weights: ArrayLike | None = None,
        gamma: float = 0.0,
        positive: bool = False,
    ) -> None:
        Phi = read_only(check_operator(Phi, "The matrix"), copy_up_to=EXACT_ENTRIES)
        m, n = Phi.shape
        b = _checked_measurements(b, m, n)
        if truth is not None:
            truth = read_only(vectors(truth, "The truth", (n, *b.shape[1:])))
        basis = None if basis is None else as_basis(basis, n)
        if is_complex(Phi) or (isinstance(basis, MatrixBasis) and is_complex(basis.Psi)):
            b = b.astype(np.complex128)
        real_number(noise, "noise", 0)
        vars(self).update(
            Phi=Phi, b=read_only(b), basis=basis, truth=truth, noise=noise, notes=notes
        )
        self._set_prior(weights, gamma, positive)

    def _set_prior(self, weights: ArrayLike | None, gamma: float, positive: bool) -> None:
        vars(self).update(
            weights=None if weights is None else read_only(check_weights(weights, self.p)),
            gamma=check_gamma(gamma, self.basis),
            positive=check_positive(positive),
        )

    def __repr__(self) -> str:
        return f"Problem({', '.join(f'{name}: {value}' for name, value in self._facts())})"

    def _repr_html_(self) -> str:
        names, values = zip(*self._facts(), strict=True)
        return Report("A sparse recovery problem", [], [names, values], self.notes).html()

    def _facts(self) -> list[tuple[str, str]]:
        facts = [
            ("unknowns n", f"{self.n:,}"),
            ("measurements m", f"{self.m:,}"),
            ("basis", "none" if self.basis is None else repr(self.basis)),
            ("noise", number_text(self.noise) if self.noise else "none stated"),
            ("truth", "unknown" if self.truth is None else "known"),
        ]
        if self.leads > 1:
            facts.append(("vectors", str(self.leads)))
        if self.gamma:
            facts.append(("gamma", f"{self.gamma:g}"))
        flags = {
            "complex": is_complex(self.b),
            "weights": self.weights is not None,
            "positive": self.positive,
        }
        return facts + [(name, "yes") for name, present in flags.items() if present]

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle without the cache and its lock."""
        return type(self), tuple(getattr(self, item.name) for item in fields(self))

    @classmethod
    def measure(
        cls,
        samples: ArrayLike,
        m: int,
        *,
        sensing: str = "gaussian",
        seed: Seed = 0,
        snr_db: float | None = None,
        wavelet: str | None = None,
        level: int | None = None,
        basis: BasisLike | None = None,
        weights: ArrayLike | None = None,
        gamma: float = 0.0,
        positive: bool = False,
    ) -> Self:
        """Take m random measurements of a known signal.

        Parameters
        ----------
        samples : array of n, or n × L
            Real or complex; with a column for each lead, one matrix measures them all.
        m : int
            How many measurements.
        sensing : {"gaussian", "sign", "sparse-binary", "dct", "samples"}
            As for `sensing_matrix`; "samples" keeps m samples at random.
        seed : int or sequence of int
            Draws the matrix and the noise.
        snr_db : float, optional
            Add white noise at this ratio.
        wavelet, level : optional
            The basis in which the signal is sparse, as for `Wavelet`; by default none.
        basis : optional
            Any basis that `Problem` takes, in place of `wavelet`.
        weights, gamma, positive : optional
            As for `Problem`.

        Examples
        --------
        >>> Problem.measure(np.sin(np.arange(64) / 9), m=24, wavelet="db4").A.shape
        (24, 64)
        """
        truth, m = vectors(samples, "The signal"), whole_number(m, "m", 1)
        n = len(truth)
        if truth.ndim == 2 and n < m <= truth.shape[1]:
            raise InputError(
                f"The signal has shape {truth.shape}: {n} samples of each lead, fewer than m. "
                "Transpose it, so that each lead is a column."
            )
        large = m * n > EXACT_ENTRIES
        if large and sensing == "dct":
            Phi: Operator = PartialDCT(m, n, seed)
        elif large and sensing == "samples":
            Phi = random_samples(m, n, seed)
        else:
            Phi = read_only(sensing_matrix(sensing, m, n, seed))
        with serial_blas():
            b, noise = product(Phi, truth), 0.0
            if snr_db is not None:
                noisy, noise = add_noise(b, snr_db, seed)
                b = noisy.reshape(b.shape)
        basis = chosen_basis(basis, wavelet, level, n)
        return cls(Phi, b, basis, truth, noise, (), weights, gamma, positive)

    @classmethod
    def synthetic(
        cls,
        kind: str,
        n: int,
        m: int,
        s: int | None = None,
        *,
        sensing: str = "gaussian",
        seed: Seed = 0,
        snr_db: float | None = None,
        wavelet: str = "db10",
        level: int | None = None,
        basis: BasisLike | None = None,
        weights: ArrayLike | None = None,
        gamma: float = 0.0,
        positive: bool = False,
        off_grid: float = 0.0,
    ) -> Self:
        """Measure a synthetic signal.

        Parameters
        ----------
        kind : str
            Sparse as it stands: "gaussian", "sign" (±1) or "power-law" (the k-th has size 1/k).
            Sparse in the wavelet: "blocks", "bumps", "heavisine" or "doppler". Sparse in the DCT:
            "tones".
        n, m : int
            How many samples, and how many measurements.
        s : int, optional
            How many nonzeros, for the sparse kinds, or how many tones.
        sensing, seed, snr_db, wavelet, level, basis, weights, gamma, positive
            As for `measure`; the seed also draws the signal. The sparse kinds take no basis.
        off_grid : float
            From 0 to 1: moves the strongest tone this far towards the DCT's next frequency.
            Between the two, the signal is not sparse.

        Examples
        --------
        >>> int(np.count_nonzero(Problem.synthetic("sign", n=64, m=32, s=5).truth))
        5
        """
        if basis is not None and kind in SPARSE:
            raise InputError(f"The signal {kind!r} is sparse as it stands, so it takes no basis.")
        if basis is None and kind == TONES:
            basis = "dct"
        return cls.measure(
            synthetic_signal(kind, n, s, seed, off_grid).samples,
            m,
            sensing=sensing,
            seed=seed,
            snr_db=snr_db,
            wavelet=wavelet if kind in PIECEWISE and basis is None else None,
            level=level,
            basis=basis,
            weights=weights,
            gamma=gamma,
            positive=positive,
        )

    @property
    def m(self) -> int:
        """How many measurements there are of each vector."""
        return self.Phi.shape[0]

    @property
    def n(self) -> int:
        """The signal's length."""
        return self.Phi.shape[1]

    @property
    def p(self) -> int:
        """How many coefficients the methods seek: n, unless the basis is not square."""
        return self.n if self.basis is None else self.basis.count

    @property
    def leads(self) -> int:
        """How many vectors are measured: L, or 1."""
        return 1 if self.b.ndim == 1 else self.b.shape[1]

    @cached_property
    def prior(self) -> Prior:
        return Prior.of(self.weights, self.gamma, self.positive, self.basis)

    @property
    def features(self) -> frozenset[Feature]:
        """What a method must honour to solve this problem."""
        has = {
            Feature.WEIGHTS: self.prior.scales is not None,
            Feature.ZERO_WEIGHTS: self.prior.unpenalised is not None,
            Feature.POSITIVE: self.positive,
            Feature.COMPLEX: is_complex(self.b) and not self.positive,
            Feature.SEVERAL_VECTORS: self.b.ndim == 2,
        }
        return frozenset(feature for feature, present in has.items() if present)

    @cached_property
    def A(self) -> Operator:
        """The map from coefficients to measurements: a dense matrix unless the problem is large."""
        Phi, basis = self.Phi, self.basis
        no_larger = isinstance(Phi, np.ndarray) and self.p <= self.n
        if no_larger or self.m * max(self.n, self.p) <= EXACT_ENTRIES:
            dense = to_dense(Phi)
            return read_only(dense if basis is None else basis.adjoint(dense.conj()).conj())
        if basis is None:
            return Phi
        complex_basis = isinstance(basis, MatrixBasis) and is_complex(basis.Psi)
        return LinearOperator(
            (self.m, self.p),
            matvec=lambda u: product(Phi, basis.synthesise(u.ravel())),
            rmatvec=lambda y: basis.adjoint(adjoint_product(Phi, y.ravel())),
            dtype=np.complex128 if complex_basis or is_complex(Phi) else np.float64,
        )

    @cached_property
    def system(self) -> System:
        A, b, prior = self._weighted(self.A), self.b, self.prior
        if self.positive and is_complex(b):  # real unknowns, so each measurement counts twice
            A, b = stacked_parts(A), stacked_parts(b)
        return System(A, b, prior)

    def _weighted(self, A: Operator) -> Operator:
        scales = self.prior.scales
        return A if scales is None else read_only(scaled_columns(A, 1 / scales))

    def with_prior(
        self,
        weights: ArrayLike | None = None,
        gamma: float | None = None,
        positive: bool | None = None,
    ) -> Self:
        """The same problem with those of these values that are given; it shares the matrices.

        Examples
        --------
        >>> Problem.measure(np.arange(64), m=24, wavelet="db2").with_prior(gamma=0.5).gamma
        0.5
        """
        changed = self._sharing_matrices()
        changed._set_prior(
            self.weights if weights is None else weights,
            self.gamma if gamma is None else gamma,
            self.positive if positive is None else positive,
        )
        same = weights is None and (changed.gamma, changed.positive) == (self.gamma, self.positive)
        return self if same else changed

    def lead(self, index: int) -> Self:
        """The problem of one of several vectors alone; it shares the matrices.

        Examples
        --------
        >>> Problem([[1, 0, 1], [0, 1, 1]], [[2, 1], [2, 1]]).lead(1).b.tolist()
        [1.0, 1.0]
        """
        index, alone = check_lead(index, self.b), self._sharing_matrices()
        truth = None if self.truth is None else read_only(self.truth[:, index].copy())
        vars(alone).update(b=read_only(self.b[:, index].copy()), truth=truth)
        return alone

    def _sharing_matrices(self) -> Self:
        other = object.__new__(type(self))
        vars(other).update({item.name: getattr(self, item.name) for item in fields(self)}, A=self.A)
        return other

    def scaled(self, factor: float) -> Self:
        """The same problem in other units: b, the truth and the noise are multiplied by `factor`.

        Examples
        --------
        >>> Problem([[1, 1]], [2], truth=[0, 2]).scaled(1000).truth.tolist()
        [0.0, 2000.0]
        """
        factor = positive_number(factor, "The scale")
        truth = None if self.truth is None else self.truth * factor
        return replace(self, b=self.b * factor, truth=truth, noise=self.noise * factor, notes=())

    def synthesise(self, coefficients: Array) -> Array:
        """The signal that these coefficients stand for."""
        return synthesised(self.basis, coefficients, axis=-1 if self.b.ndim == 1 else -2)

    @cached_property
    def true_coefficients(self) -> Array | None:
        """The truth in the basis; None without a truth, or if many coefficients make it."""
        if self.basis is None or self.truth is None:
            return self.truth
        return read_only(analysed(self.basis, self.truth)) if self.basis.independent else None

    def coefficients_by_step(self, result: Result) -> Array:
        """A row of coefficients for each row of `result.iterates`."""
        if result.coefficient_iterates is not None:
            return result.coefficient_iterates
        return analysed(self.basis, result.iterates, axis=1)

    def suggested_alpha(self) -> float | None:
        """An α for the known noise, or None without noise.

        It sets the threshold 1 / 2α to one standard deviation of a column's correlation with
        the noise; with weights, of a weighted column; with L vectors, to √L of them.
        """
        if self.noise == 0:
            return None
        # An orthonormal basis leaves the sum of the squared entries as it is.
        plain = self.prior.scales is None and (self.basis is None or self.basis.orthonormal)
        A = self.Phi if plain else self._weighted(self.A)
        if isinstance(A, LinearOperator):
            signs = np.random.default_rng(0).choice([-1.0, 1.0], self.m)
            energy = np.sum(np.abs(A.rmatvec(signs)) ** 2)  # Hutchinson's estimate of ‖A‖²_F
        else:
            energy = (A * (A.conj() if is_complex(A) else A)).sum().real
        return 1 / (2 * self.noise * (float(np.sqrt(energy * self.leads / self.p)) or 1.0))


def _checked_measurements(b: ArrayLike, m: int, n: int) -> Array:
    array = real_or_complex_array(b, "b")
    one_measurement_each = m == 1 and array.ndim == 2 and array.shape[0] == 1 < array.shape[1]
    array = vectors(array, "b", array.shape if one_measurement_each else None)
    if len(array) == m:
        return array
    has = f"{len(array)} {'entries' if array.ndim == 1 else 'rows'}"
    hint = " Transpose it, so that each vector is a column." if array.shape[1:] == (m,) else ""
    raise InputError(f"b has {has}, but the matrix has {m} rows ({m} × {n}).{hint}")
