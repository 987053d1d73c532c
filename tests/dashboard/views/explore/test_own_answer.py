"""A visitor's own answer is scored as another row, or refused with the reason."""

import io

import numpy as np
import pandas as pd
import pytest
import scipy.io

import sortedl1 as sl
from dashboard.kit.state_by_type import session_key
from dashboard.problem.sources.stored_uploads import StoredUpload, UploadState
from sortedl1.signals import Upload
from tests.dashboard.pages import messages, open_page, scores

SMALL = "n=64&m=24&s=12&methods=l1"
PROBLEM = sl.Problem.synthetic("gaussian", 64, 24, 12)


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


FILES = {
    "u.npy": lambda u: written(lambda file: np.save(file, u)),
    "u.npz": lambda u: written(lambda file: np.savez(file, u=u, alpha=3.0)),
    "u.mat": lambda u: written(lambda file: scipy.io.savemat(file, {"x": u[:, None]})),
    "u.txt": lambda u: written(lambda file: np.savetxt(file, u)),
    "row.csv": lambda u: written(lambda file: np.savetxt(file, u[None], delimiter=",")),
    "pandas.csv": lambda u: pd.Series(u).to_csv().encode(),
}


def uploaded(app, name, u):
    content = FILES[name](u)
    stored = StoredUpload((Upload(name, content),), str(hash(content)))
    app.session_state[session_key(UploadState, "answer")] = UploadState(stored)
    assert not app.run().exception
    return app


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("u", [0.5 * PROBLEM.truth, np.zeros(64)], ids=["sparse", "zero"])
def test_it_is_scored_in_any_format(name, u):
    app = uploaded(open_page(SMALL), name, u)
    assert scores(app)["your answer"] == pytest.approx(np.mean((u - PROBLEM.truth) ** 2))


@pytest.mark.parametrize("name", ["u.npy", "u.txt"])
@pytest.mark.parametrize("at", [0, 7, 63])
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_value_that_is_no_number_is_pointed_out(name, at, bad):
    app = uploaded(open_page(SMALL), name, np.where(np.arange(64) == at, bad, PROBLEM.truth))
    assert f"1 NaN, infinite or empty value, the first at index {at}," in messages(app)
    assert list(scores(app)) == ["l1", "irl1"]


def test_a_wrong_length_is_refused():
    app = uploaded(open_page(SMALL), "u.npy", PROBLEM.b)
    assert "has 24 numbers, but this problem has 64 unknowns" in messages(app)


def test_it_is_not_scored_on_another_problem_until_asked():
    app = uploaded(open_page(SMALL), "u.npy", PROBLEM.truth)
    app.number_input(key="seed").set_value(1).run()
    assert "another problem" in messages(app) and list(scores(app)) == ["l1", "irl1"]
    next(item for item in app.button if item.label == "Score it on this problem").click().run()
    assert scores(app)["your answer"] > 0


@pytest.mark.parametrize("as_coefficients", [False, True])
def test_with_a_basis_it_may_be_the_signal_or_its_coefficients(as_coefficients):
    problem = sl.Problem.synthetic("bumps", 64, 24, wavelet="db10")
    result = sl.solve(problem, "l1")
    u = result.coefficients if as_coefficients else result.x
    shown = scores(uploaded(open_page(SMALL + "&kind=bumps"), "u.npy", u))
    assert shown["your answer"] == pytest.approx(shown["l1"])
