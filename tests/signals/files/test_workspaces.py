"""Saved workspaces, in which the truth and the basis lie among other variables."""

import io

import numpy as np
import pytest
import scipy.fft
import scipy.io
import scipy.sparse
from numpy.testing import assert_allclose

import sortedl1 as sl
from sortedl1.signals import SignalError, Upload
from sortedl1.signals.files.problem.reader import problem_hint_in_file
from sortedl1.signals.recording import SignalWarning

pytestmark = pytest.mark.filterwarnings("error")

RNG = np.random.default_rng(0)
PHI, NOISE = RNG.normal(size=(40, 96)), RNG.normal(size=40)
PSI = scipy.fft.idct(np.eye(96), axis=0, norm="ortho")
WIDE = np.hstack([PSI, np.eye(96)])
S = np.zeros(96)
S[[2, 9, 31, 60]] = 3, -1, 2, 1
C = np.r_[S, np.eye(96)[50]]
X, AXIS = PSI @ S, np.linspace(0, 1, 96)
Y = PHI @ X


def saved(**variables):
    scipy.io.savemat(file := io.BytesIO(), variables, oned_as="column")
    return Upload("w.mat", file.getvalue())


@pytest.mark.parametrize("stated", [False, True])
@pytest.mark.parametrize("sigma", [0.01, 0.5, 2.0])
def test_of_several_candidates_the_one_that_explains_noisy_b_is_the_truth(sigma, stated):
    noise = {"sigma": sigma} if stated else {}
    problem = sl.read_problem(saved(A=PHI, y=PHI @ S + sigma * NOISE, x=AXIS, u=S, **noise))
    assert_allclose(problem.truth, S)
    assert "x does not explain y, so it is not the truth." in problem.notes


@pytest.mark.parametrize(
    "variables",
    [
        {"x": AXIS},
        {"x": 0 * S},
        {"x": 0.7 * S},
        {"x": S * np.nan},
        {"x": S + 0.05 * np.sin(np.arange(96)), "sigma": 0.01},
        {"x": S + 0.01 * np.sin(np.arange(96)), "spikes": S},
    ],
)
def test_a_vector_that_does_not_explain_b_is_the_truth_only_on_request(variables):
    file = saved(A=PHI, y=PHI @ S, **variables)
    with pytest.warns(SignalWarning, match="x does not explain y"):
        problem = sl.read_problem(file)
    assert problem.truth is None
    assert ("set truth to 'spikes'" in " ".join(problem.notes)) == ("spikes" in variables)
    if np.isfinite(variables["x"]).all():
        with pytest.warns(SignalWarning, match="x is kept as the truth"):
            assert_allclose(sl.read_problem(file, truth="x").truth, variables["x"])


@pytest.mark.parametrize("noise", [0, 0.05])
@pytest.mark.parametrize("known", [{}, {"x": X}, {"s": S}, {"x": S}, {"x": X, "s": S}], ids=list)
@pytest.mark.parametrize(
    "matrices",
    [
        {"Phi": PHI, "Psi": PSI},
        {"Phi": PHI, "Psi": PSI.T},
        {"A": PHI, "W": PSI.T},
        {"M": PHI, "Psi": scipy.sparse.csc_array(PSI)},
        {"Phi": PHI, "Psi": PSI, "Theta": PHI @ PSI},
        {"M": PHI, "D": PSI, "MD": PHI @ PSI},
        {"Phi": PHI, "W": PSI.T, "Theta": PHI @ PSI},
        {"A": PHI, "W": PSI.T, "AW": PHI @ PSI},
        {"Phi": PHI, "G": PHI.T @ PHI, "D": PSI},
    ],
    ids=lambda matrices: "-".join(matrices),
)
def test_the_basis_is_found_either_way_round(matrices, known, noise):
    problem = sl.read_problem(saved(**matrices, y=Y + noise * NOISE, **known))
    assert_allclose(problem.A, PHI @ PSI, atol=1e-12)
    assert_allclose(problem.synthesise(S), X, atol=1e-12)
    assert_allclose(problem.truth if known else X, X, atol=1e-12)
    assert known or problem.truth is None


@pytest.mark.parametrize("known", [{}, {"x": WIDE @ C}, {"alpha": C}], ids=list)
@pytest.mark.parametrize("D", [WIDE, WIDE.T])
def test_an_overcomplete_dictionary(D, known):
    problem = sl.read_problem(saved(A=PHI, D=D, b=PHI @ WIDE @ C, **known))
    assert_allclose(sl.solve(problem, "l1").x, WIDE @ C, atol=1e-8)
    assert (problem.truth is None) == (not known)


def test_a_matrix_that_includes_the_basis_is_not_given_it_twice():
    coefficients = sl.read_problem(saved(A=PHI @ PSI, Phi=PHI, Psi=PSI, y=Y, x=S))
    assert_allclose(sl.solve(coefficients, "l1").x, coefficients.truth, atol=1e-8)
    assert coefficients.basis is None and "A is Phi @ Psi." in coefficients.notes
    signal = sl.read_problem(saved(A=PHI @ PSI, Phi=PHI, Psi=PSI, y=Y, x=X))
    assert_allclose(sl.solve(signal, "l1").x, X, atol=1e-8)
    assert sl.read_problem(saved(Theta=PHI @ PSI, Psi=PSI, y=Y)).basis is None


@pytest.mark.parametrize("known", [{}, {"x": S}], ids=list)
def test_a_matrix_that_is_no_basis_is_named_and_left(known):
    problem = sl.read_problem(saved(A=PHI, Psi=PSI, b=PHI @ S, **known))
    assert problem.basis is None and "Matrices that are not used: Psi." in problem.notes


def test_where_the_file_does_not_show_the_basis_the_user_is_asked():
    file = saved(A=PHI, W=PSI, b=NOISE)
    with pytest.warns(SignalWarning, match="Set basis to 'none' or 'W' or 'W.T'"):
        sl.read_problem(file)
    for name, Psi in {"W": PSI, "W.T": PSI.T, "dct": PSI, "none": np.eye(96)}.items():
        assert_allclose(sl.read_problem(file, basis=name).A, PHI @ Psi, atol=1e-12)
    with pytest.raises(SignalError, match="no matrix 'V' for the basis"):
        sl.read_problem(file, basis="V")
    with pytest.warns(SignalWarning, match="F cannot be the basis: it is complex"):
        sl.read_problem(saved(A=PHI, F=scipy.fft.fft(np.eye(96)), b=Y))


def test_problems_are_told_from_signals():
    assert problem_hint_in_file(saved(A=PHI, b=Y)).certain
    assert problem_hint_in_file(saved(M=PHI, obs=Y, f=X)).certain
    assert not problem_hint_in_file(
        saved(X=PHI, y=NOISE)
    ).certain  # such as beats, with their labels
    assert problem_hint_in_file(saved(data=PHI.T, t=AXIS)) is None
    assert problem_hint_in_file(saved(A=np.eye(4), y=X)) is None
    with pytest.warns(SignalWarning, match="holds a problem, A and b"):
        sl.read_signal(saved(A=PHI, b=Y))
