import numpy as np
import pytest
import scipy.io
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

from sortedl1 import read_problem, solve
from sortedl1.signals import AmbiguousFileError, SignalError

A = np.random.default_rng(0).normal(size=(20, 40))
X = np.r_[2.0, -1.0, np.zeros(38)]
B = A @ X


@pytest.fixture
def saved(tmp_path):
    def save(kind="npz", **variables):
        path = tmp_path / f"problem.{kind}"
        np.savez(path, **variables) if kind == "npz" else scipy.io.savemat(path, variables)
        return path

    return save


@pytest.mark.parametrize("kind", ["npz", "mat"])
def test_a_problem_is_read_and_solved(saved, kind):
    problem = read_problem(saved(kind, A=A, b=B, x_true=X))
    assert_array_equal(problem.truth, X)
    assert_allclose(solve(problem, "l1").x, X, atol=1e-8)
    assert read_problem(saved(kind, A=A, b=B, weights=X)).truth is None


def test_sparse_matrices(saved, tmp_path):
    assert_array_equal(read_problem(saved("mat", A=scipy.sparse.csc_array(A), b=B)).Phi, A)
    for form in (scipy.sparse.csr_array, scipy.sparse.csc_array, scipy.sparse.coo_matrix):
        scipy.sparse.save_npz(tmp_path / "A.npz", form(A))
        with np.load(tmp_path / "A.npz") as parts:
            assert_array_equal(read_problem(saved(b=B, **parts)).Phi, A)


def test_other_names(saved):
    problem = read_problem(saved("mat", p={"M": A, "obs": B, "u": X}, sigma=0.1))
    assert_array_equal(problem.b, B)
    assert_array_equal(problem.truth, X)
    assert problem.noise == 0.1
    path = saved(M=A, clean=B, noisy=B + 1, x=X)
    with pytest.raises(AmbiguousFileError, match="'clean' or 'noisy'"):
        read_problem(path)
    problem = read_problem(path, b="noisy", truth="none")
    assert_array_equal(problem.b, B + 1)
    assert problem.truth is None


def test_a_starting_point_is_not_taken_for_the_truth(saved):
    assert read_problem(saved(A=A, b=B, x0=np.ones(40))).truth is None
    assert_array_equal(read_problem(saved(A=A, b=B, x0=X)).truth, X)


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"b": B}, "no matrix A"),
        ({"A": A}, "no vector b"),
        ({"A": A.T, "b": B}, "transposed"),
        ({"A": A, "b": B, "truth": X[:5]}, "40 columns"),
        ({"A": A * np.nan, "b": B}, "NaN"),
        ({"A": A * 1j * np.nan, "b": B}, "NaN"),
        ({"A": scipy.sparse.csr_array(A), "b": B}, "toarray"),
        ({"data": [1], "row": [0], "col": [0], "shape": [10**6, 10**6], "b": B}, "limit"),
        (
            {"data": [1], "indices": [99], "indptr": [0, 1, 1], "shape": [2, 3], "b": [1, 2]},
            "damaged",
        ),
    ],
)
def test_what_is_wrong_is_named(saved, variables, cause):
    with pytest.raises(SignalError, match=cause):
        read_problem(saved(**variables))


def test_a_table_is_no_problem(inputs):
    with pytest.raises(SignalError, match="NPZ or MAT"):
        read_problem(inputs / "one_column.txt")
