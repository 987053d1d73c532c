"""The files that Explore offers."""

from collections.abc import Callable
from functools import partial

from dashboard.kit.downloads import Download, offer_files
from dashboard.runs.state import StageState
from dashboard.views.explore import exports


def draw_downloads(state: StageState) -> None:
    """Offer the files; each is written only when it is asked for."""
    files: dict[str, tuple[str, Callable[[StageState], str | bytes]]] = {
        "Signal": ("signal.csv", exports.signal_csv),
        "Reconstructions": ("reconstructions.csv", exports.reconstructions_csv),
        "Metrics": ("metrics.csv", exports.metrics_csv),
        "Python script": ("comparison.py", exports.script),
        "Problem, NPZ": ("problem.npz", exports.problem_npz),
        "Problem, MAT": ("problem.mat", exports.problem_mat),
    }
    downloads = [
        Download(name, partial(write, state), label, f"Saves {name}.")
        for label, (name, write) in files.items()
    ]
    offer_files(downloads)
