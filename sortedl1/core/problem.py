"""One recovery problem: the sensing operator, the measurements, a basis, and perhaps the truth."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from sortedl1._utils.checks import positive_number, real_number, vector, whole_number
from sortedl1.core.result import Result
from sortedl1.core.synthetic import PIECEWISE, SPARSE, synthetic_signal
from sortedl1.core.system import System
from sortedl1.errors import InputError
from sortedl1.linalg.bases import Basis, BasisLike, as_basis, chosen_basis
from sortedl1.linalg.operators import EXACT_ENTRIES, Operator, check_operator, read_only, to_dense
from sortedl1.linalg.sensing import PartialDCT, Seed, add_noise, random_samples, sensing_matrix
from sortedl1.runtime.threads import serial_blas
from sortedl1.typing import Array


@dataclass(frozen=True, eq=False, init=False)
class Problem:
    """b = Phi @ signal + noise, where the signal is sparse in `basis`, or as it stands.

    A problem keeps its ℓ1 solution, so reuse one object for all methods and settings. For that
    reason its arrays are read-only copies; a matrix of over 2²⁴ entries that is read-only already
    is not copied. `dataclasses.replace(problem, b=other)` makes a changed problem.

    Parameters
    ----------
    Phi : array, sparse matrix or linear operator, m × n
    b : array of m
    basis : str, Wavelet, matrix, sparse matrix or linear operator, optional
        "dct", a wavelet's name, or any Psi of n × p, with signal = Psi @ c. Its columns need not
        be orthogonal. The methods seek the p coefficients c, and K counts those.
    truth : array of n, optional
        The signal, for scoring; no method reads it.
    noise : float
        The noise's standard deviation, if known.
    notes : tuple of str
        What `read_problem` understood of its file.

    Examples
    --------
    >>> Problem([[1, 0, 1], [0, 1, 1]], [2, 2], truth=[0, 0, 2]).n
    3
    """

    Phi: Operator = field(repr=False)
    b: Array = field(repr=False)
    basis: Basis | None = None
    truth: Array | None = field(default=None, repr=False)
    noise: float = 0.0
    notes: tuple[str, ...] = field(default=(), repr=False)

    def __init__(
        self,
        Phi: Operator,
        b: ArrayLike,
        basis: BasisLike | None = None,
        truth: ArrayLike | None = None,
        noise: float = 0.0,
        notes: tuple[str, ...] = (),
    ) -> None:
        Phi = read_only(check_operator(Phi, "The matrix"), copy_up_to=EXACT_ENTRIES)
        m, n = Phi.shape
        b = vector(b, "b")
        if b.size != m:
            raise InputError(f"b has {b.size} entries, but the matrix has {m} rows ({m} × {n}).")
        truth = None if truth is None else read_only(vector(truth, "The truth", n))
        basis = None if basis is None else as_basis(basis, n)
        real_number(noise, "noise", 0)
        vars(self).update(
            Phi=Phi, b=read_only(b), basis=basis, truth=truth, noise=noise, notes=notes
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle without the cache and its lock."""
        return type(self), (self.Phi, self.b, self.basis, self.truth, self.noise, self.notes)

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
    ) -> Self:
        """Take m random measurements of a known signal.

        Parameters
        ----------
        samples : array of n
        m : int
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

        Examples
        --------
        >>> Problem.measure(np.sin(np.arange(64) / 9), m=24, wavelet="db4").A.shape
        (24, 64)
        """
        truth, m = vector(samples, "The signal"), whole_number(m, "m", 1)
        large = m * truth.size > EXACT_ENTRIES
        if large and sensing == "dct":
            Phi: Operator = PartialDCT(m, truth.size, seed)
        elif large and sensing == "samples":
            Phi = random_samples(m, truth.size, seed)
        else:
            Phi = read_only(sensing_matrix(sensing, m, truth.size, seed))
        with serial_blas():
            b, noise = Phi @ truth, 0.0
            if snr_db is not None:
                b, noise = add_noise(b, snr_db, seed)
        return cls(Phi, b, chosen_basis(basis, wavelet, level, truth.size), truth, noise)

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
    ) -> Self:
        """Measure a synthetic signal.

        Parameters
        ----------
        kind : str
            Sparse as it stands: "gaussian", "sign" or "power-law". Sparse in the wavelet:
            "blocks", "bumps", "heavisine" or "doppler".
        n, m : int
            How many samples, and how many measurements.
        s : int, optional
            How many nonzeros, for the sparse kinds.
        sensing, seed, snr_db, wavelet, level, basis
            As for `measure`; the seed also draws the signal. The sparse kinds take no basis.

        Examples
        --------
        >>> int(np.count_nonzero(Problem.synthetic("sign", n=64, m=32, s=5).truth))
        5
        """
        if basis is not None and kind in SPARSE:
            raise InputError(f"The signal {kind!r} is sparse as it stands, so it takes no basis.")
        return cls.measure(
            synthetic_signal(kind, n, s, seed).samples,
            m,
            sensing=sensing,
            seed=seed,
            snr_db=snr_db,
            wavelet=wavelet if kind in PIECEWISE and basis is None else None,
            level=level,
            basis=basis,
        )

    @property
    def m(self) -> int:
        return self.Phi.shape[0]

    @property
    def n(self) -> int:
        return self.Phi.shape[1]

    @property
    def p(self) -> int:
        """How many coefficients the methods seek: n, unless the basis is not square."""
        return self.n if self.basis is None else self.basis.count

    @cached_property
    def A(self) -> Operator:
        """The map from coefficients to measurements: a dense matrix unless the problem is large."""
        Phi, basis = self.Phi, self.basis
        no_larger = isinstance(Phi, np.ndarray) and self.p <= self.n
        if no_larger or self.m * max(self.n, self.p) <= EXACT_ENTRIES:
            return read_only(to_dense(Phi) if basis is None else basis.adjoint(to_dense(Phi)))
        if basis is None:
            return Phi
        operator = aslinearoperator(Phi)
        return LinearOperator(
            (self.m, self.p),
            matvec=lambda u: operator.matvec(basis.synthesise(u.ravel())),
            rmatvec=lambda y: basis.adjoint(operator.rmatvec(y.ravel())),
            dtype=np.float64,
        )

    @cached_property
    def system(self) -> System:
        return System(self.A, self.b)

    def scaled(self, factor: float) -> Self:
        """The same problem in other units: b, the truth and the noise are multiplied by `factor`.

        Examples
        --------
        >>> Problem([[1, 1]], [2], truth=[0, 2]).scaled(1000).truth.tolist()
        [0.0, 2000.0]
        """
        factor = positive_number(factor, "The scale")
        truth = None if self.truth is None else self.truth * factor
        return type(self)(self.Phi, self.b * factor, self.basis, truth, self.noise * factor)

    def synthesise(self, coefficients: Array) -> Array:
        """The signal that these coefficients stand for."""
        return coefficients if self.basis is None else self.basis.synthesise(coefficients)

    @cached_property
    def true_coefficients(self) -> Array | None:
        """The truth in the basis; None without a truth, or if many coefficients make it."""
        if self.basis is None or self.truth is None:
            return self.truth
        return read_only(self.basis.analyse(self.truth)) if self.basis.independent else None

    def coefficients_by_step(self, result: Result) -> Array:
        """A row of coefficients for each row of `result.iterates`."""
        if result.coefficient_iterates is not None:
            return result.coefficient_iterates
        return result.iterates if self.basis is None else self.basis.analyse(result.iterates)

    def suggested_alpha(self) -> float | None:
        """An α for the known noise, or None without noise.

        It sets the threshold 1 / 2α to one standard deviation of a column's correlation with
        the noise.
        """
        if self.noise == 0:
            return None
        # An orthonormal basis leaves the sum of the squared entries as it is.
        A = self.Phi if self.basis is None or self.basis.orthonormal else self.A
        if isinstance(A, LinearOperator):
            signs = np.random.default_rng(0).choice([-1.0, 1.0], self.m)
            energy = np.sum(A.rmatvec(signs) ** 2)  # Hutchinson's estimate of ‖A‖²_F
        else:
            energy = (A * A).sum()
        return 1 / (2 * self.noise * (float(np.sqrt(energy / self.p)) or 1.0))
