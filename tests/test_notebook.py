"""What a notebook shows of a problem, a comparison and a tuning, in a real kernel."""

import sys

import numpy as np
import pytest
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import KernelManager

import sortedl1 as sl

NAME = "<script>alert(1)</script>"


@pytest.fixture
def run_cell(tmp_path):
    """Run code in a kernel of this Python, and return what the cell shows, by media type."""
    manager = KernelManager(connection_file=str(tmp_path / "kernel.json"), ip="127.0.0.1")
    launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    manager._kernel_spec = KernelSpec(argv=launch, language="python")
    manager.start_kernel()
    client = manager.client()
    client.start_channels()

    def run(code):
        shown = {}
        reply = client.execute_interactive(
            code, output_hook=lambda message: shown.update(message["content"].get("data", {}))
        )
        assert reply["content"]["status"] == "ok", reply["content"]
        return shown

    try:
        client.wait_for_ready(120)
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


@pytest.mark.slow
def test_a_kernel_shows_a_problem_a_comparison_its_charts_and_a_tuning(run_cell):
    make = "sl.Problem.synthetic('gaussian', n=256, m=100, s=47)"
    shown = run_cell(f"import sortedl1 as sl\nproblem = {make}\nproblem")
    assert "unknowns n: 256, measurements m: 100" in shown["text/plain"]
    assert ">256</td>" in shown["text/html"]

    shown = run_cell("comparison = sl.compare(problem, ['multi-level'], K=40, r=3)\ncomparison")
    expected = sl.compare(eval(make), ["multi-level"], K=40, r=3)
    for form in ("text/plain", "text/html"):
        assert "Multi-level sorted IRL1 recovers the signal; ℓ1 and" in shown[form]
        assert f"{expected.scores['l1']['mse']:.3e}" in shown[form]
    assert shown["text/html"].count("<tr>") == 4

    figure = run_cell("sl.plot(comparison)")["application/vnd.plotly.v1+json"]
    assert len(figure["data"]) == 2 + 3 * 3

    shown = run_cell(
        "trials = [sl.Problem.synthetic('gaussian', 32, 16, 6, seed=seed) for seed in range(4)]\n"
        "tuning = sl.tune(trials, 'multi-level', size=3)\ntuning"
    )
    headline = run_cell("tuning.verdict.headline")["text/plain"].strip("'\"")
    assert shown["text/plain"].startswith(headline)
    assert "<table>" in shown["text/html"] and "MSE, unseen" in shown["text/html"]


def test_a_name_or_a_note_stays_text():
    problem = sl.Problem([[1, 0, 1], [0, 1, 1]], [2, 2], truth=[0, 0, 2], notes=(NAME,))
    comparison = sl.compare(problem, ["l1"]).including(NAME, [0, 0, 2])
    for item in (problem, comparison):
        assert "&lt;script&gt;" in item._repr_html_() and "<script" not in item._repr_html_()
    assert all("<script" not in trace.name for trace in sl.plot(comparison).data)


@pytest.mark.parametrize("has_truth", [True, False])
@pytest.mark.parametrize("kind", ["real", "complex", "several"])
def test_the_charts_hold_the_answers(kind, has_truth):
    rng = np.random.default_rng(0)
    A, x = rng.standard_normal((12, 24)), np.zeros(24)
    x[[3, 9]] = [2, -1]
    truth = {"real": x, "complex": x * (0.6 + 0.8j), "several": np.outer(x, [0.6, 0.8])}[kind]
    comparison = sl.compare(
        sl.Problem(A, A @ truth, truth=truth if has_truth else None), "two-level"
    )
    drawn = {trace.name: trace for trace in sl.plot(comparison).data if trace.showlegend}
    assert list(drawn["ℓ1"].x) == [3, 9]
    np.testing.assert_allclose(drawn["ℓ1"].y, [2, -1] if kind == "real" else [2, 1], atol=1e-6)
    assert ("truth" in drawn) == has_truth
    assert ("The truth is unknown" in repr(comparison)) != has_truth


def test_a_sparse_signal_is_drawn_as_stems_with_no_markers_on_its_zeros():
    problem = sl.Problem([[1, 0, 1], [0, 1, 1]], [2, 2], truth=[0, 0, 2])
    figure = sl.plot(sl.compare(problem, ["l1"]))
    drawn = {trace.name: trace for trace in figure.data if trace.showlegend}
    np.testing.assert_equal([drawn["truth"].x, drawn["truth"].y], [[2, 2, 2], [0, 2, np.nan]])
    assert list(drawn["ℓ1"].x) == [2]
    assert [note.text for note in figure.layout.annotations] == ["recovered: this or less"]


def test_plot_names_what_it_takes():
    with pytest.raises(sl.InputError, match="what compare returns, not Problem"):
        sl.plot(sl.Problem([[1.0]], [1.0]))
