"""What Explore offers to download. The tables hold numbers and our own names, never a visitor's."""

import io
import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import scipy.io

from dashboard.kit.downloads import Download, offer_files
from dashboard.kit.scripts import dict_code, python_script
from dashboard.problem.plugin_code import plugin_code
from dashboard.runs.charts.problem_axes import ProblemAxes
from dashboard.runs.run_cache import ScoredRun, scored_run
from dashboard.runs.state import ComparisonRow, StageState
from dashboard.views.explore.adaptive_line import ADAPTIVE, adaptive_task
from sortedl1 import Comparison, Result
from sortedl1.evaluation.scoring import measure_of
from sortedl1.linalg.bases import MatrixBasis
from sortedl1.linalg.operators import to_dense
from sortedl1.typing import Array

_ABOUT = "The comparison from the Explore page of sortedl1: prints its table, and saves its chart."
_SOLVE_AND_PLOT = """\
figure = go.Figure()
if {scored}.truth is not None:
    figure.add_scatter(y={truth}, name="truth", line_color="silver", line_width=4)
for name, (method, parameters) in settings.items():
    result = sl.solve(problem, method, **parameters){of_lead}
    score = sl.metrics.summary({scored}, result)[{measure!r}]
    print(f"{{name:16}} {measure} {{score:<14.8g}} {{result.status}}")
    figure.add_scatter(y={answer}, name=name, line_width=1)
figure.write_html("comparison.html")
"""


def offer(state: StageState) -> None:
    """List the files in the Save menu; each is written only when it is asked for."""
    files: dict[str, tuple[str, Callable[[StageState], str | bytes]]] = {
        "Signal": ("signal.csv", signal_csv),
        "Reconstructions": ("reconstructions.csv", reconstructions_csv),
        "Metrics": ("metrics.csv", metrics_csv),
        "Python script": ("comparison.py", script),
        "Problem, NPZ": ("problem.npz", problem_npz),
        "Problem, MAT": ("problem.mat", problem_mat),
    }
    downloads = [
        Download(name, partial(write, state), label, f"Saves {name}.")
        for label, (name, write) in files.items()
    ]
    offer_files(downloads)


def _rows(state: StageState) -> dict[str, ComparisonRow]:
    """Return all that the screen scores: the cards, and Adaptive where it has only its line."""
    if (task := adaptive_task(state)) is None:
        return state.entries
    return state.entries | {ADAPTIVE: ComparisonRow(ADAPTIVE, task.method.label, task)}


def _compared(state: StageState) -> tuple[Comparison, list[str]]:
    """Return the comparison on the screen, and the keys of its rows that have an answer."""
    found: dict[str, Result | str] = {}
    for key, entry in _rows(state).items():
        item = entry.work if entry.task is None else scored_run(state.problem_spec, entry.task)
        found[key] = item.result if isinstance(item, ScoredRun) else item  # type: ignore[assignment]
    problem = state.problem
    if (lead := state.problem_spec.shown_lead) is not None:
        problem = problem.lead(lead)
        found = {k: item if isinstance(item, str) else item.lead(lead) for k, item in found.items()}
    comparison = Comparison.of(problem, found)
    return comparison, list(comparison.results)


def script(state: StageState) -> str:
    """Return a script that computes the numbers on the screen again."""
    rows = _rows(state)
    tasks = {key: task for key in _compared(state)[1] if (task := rows[key].task)}
    settings = {
        key.replace(" ", "-"): (task.method.name, task.values) for key, task in tasks.items()
    }
    return python_script(
        _ABOUT,
        ["import plotly.graph_objects as go", "import sortedl1 as sl"],
        state.problem_spec.code(),
        plugin_code(task.method.name for task in tasks.values()),
        dict_code("settings", settings),
        _solve_and_plot(state.problem_axes),
    )


def _solve_and_plot(problem_axes: ProblemAxes) -> str:
    of_lead = "" if problem_axes.lead is None else f".lead({problem_axes.lead})"
    drawn = "{}"
    if problem_axes.draws_norms:
        drawn = "abs({})" if problem_axes.problem.b.ndim == 1 else "(abs({}) ** 2).sum(1) ** 0.5"
    return _SOLVE_AND_PLOT.format(
        measure=measure_of(problem_axes.problem),
        scored=f"problem{of_lead}",
        of_lead=of_lead,
        truth=drawn.format(f"problem{of_lead}.truth"),
        answer=drawn.format("result.x"),
    )


def signal_csv(state: StageState) -> str:
    """Return the true signal; with no truth, the measurements."""
    if state.problem.truth is None:
        return pd.DataFrame(_real_columns("b", state.problem.b)).to_csv(index_label="measurement")
    truth = state.problem.truth if state.problem_axes.lead is None else state.problem_axes.truth
    return _by_sample(state.problem_axes, {"signal": truth})


def reconstructions_csv(state: StageState) -> str:
    """Return a column for each method, after the truth."""
    comparison, shown = _compared(state)
    known = {} if comparison.problem.truth is None else {"truth": comparison.problem.truth}
    return _by_sample(state.problem_axes, known | {key: comparison.results[key].x for key in shown})


def metrics_csv(state: StageState) -> str:
    """Return a row for each method."""
    comparison, shown = _compared(state)
    used = pd.DataFrame([comparison.results[key].parameters for key in shown], index=shown)
    table = comparison.table.loc[shown]
    used = used.rename(columns={name: f"{name}_used" for name in table.columns})
    return table.join(used).to_csv(index_label="method")


def problem_npz(state: StageState) -> bytes:
    """Return the problem for NumPy; `read_problem` reads it back."""
    file = io.BytesIO()
    np.savez(file, **_variables(state))
    return file.getvalue()


def problem_mat(state: StageState) -> bytes:
    """Return the problem for MATLAB, with vectors as columns."""
    file = io.BytesIO()
    scipy.io.savemat(file, _variables(state), oned_as="column")
    return file.getvalue()


def _variables(state: StageState) -> dict[str, Any]:
    """A, b and the truth, with b = A truth + noise. With a basis, also b = Phi signal + noise.

    A basis that came as a matrix goes back as Psi, beside Phi and the signal, with no A.
    """
    problem = state.problem
    found = {"A": problem.A, "b": problem.b, "truth": problem.true_coefficients}
    if isinstance(problem.basis, MatrixBasis):
        found = {"Psi": problem.basis.Psi, "b": problem.b}
    if problem.basis is not None:
        found |= {"Phi": problem.Phi, "signal": problem.truth}
    # A structured matrix is held as an operator.
    dense = {name: to_dense(value) for name, value in found.items() if value is not None}
    if problem.prior.scales is not None:  # with γ multiplied in
        dense["weights"] = problem.prior.where_penalised(problem.prior.scales)
    return {**dense, "noise": float(problem.noise), **({"positive": 1} if problem.positive else {})}


def _by_sample(problem_axes: ProblemAxes, columns: Mapping[str, Any]) -> str:
    # A file's stated units could hold a separator or a formula.
    units = re.sub(r"[^\w/%°²³.]", "", problem_axes.units)
    suffix = f" ({units})" if units else ""
    table = {"time (s)" if problem_axes.fs else "sample": problem_axes.x_values}
    if not problem_axes.fs:
        table["sample"] = problem_axes.x_values.astype(int)
    for name, values in columns.items():
        table |= {part + suffix: column for part, column in _real_columns(name, values).items()}
    return pd.DataFrame(table).to_csv(index=False)


def _real_columns(name: str, values: Array) -> dict[str, Array]:
    """A column for each vector, or two if it is complex."""
    vectors = {name: values}
    if values.ndim == 2:
        vectors = {f"{name} {index}": vector for index, vector in enumerate(values.T)}
    if not np.iscomplexobj(values):
        return vectors
    parts = {"real": np.real, "imaginary": np.imag}
    return {f"{k} {word}": part(v) for k, v in vectors.items() for word, part in parts.items()}
