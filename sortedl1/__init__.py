"""Sparse recovery by Huang, Shi and Yan's nonconvex sorted ℓ1 minimization."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sortedl1 import metrics, penalties, weights
from sortedl1.api import (
    iterate,
    reconstruct,
    recover,
    solve,
    sorted_thresholding,
    warm_up,
    weighted_l1,
)
from sortedl1.core.parameters import Parameter
from sortedl1.core.problem import Problem
from sortedl1.core.result import Outcome, Result, Status, Step
from sortedl1.core.signal import Signal
from sortedl1.errors import InputError, MethodError
from sortedl1.evaluation.compare import Comparison, compare
from sortedl1.linalg.sensing import PartialDCT, sensing_matrix
from sortedl1.linalg.wavelets import Wavelet
from sortedl1.methods.plugins import load_plugin, register_method, unregister_method
from sortedl1.methods.table import METHODS
from sortedl1.penalties import prox_sorted_l1, sorted_l1
from sortedl1.plotting import plot
from sortedl1.sequence.api import SequenceResult, iterate_sequence, reconstruct_sequence
from sortedl1.tuning import tune
from sortedl1.version import __version__ as __version__

if TYPE_CHECKING:
    from sortedl1.signals import open_recording, read_problem, read_signal

__all__ = [
    "METHODS",
    "Comparison",
    "InputError",
    "MethodError",
    "Outcome",
    "Parameter",
    "PartialDCT",
    "Problem",
    "Result",
    "SequenceResult",
    "Signal",
    "Status",
    "Step",
    "Wavelet",
    "compare",
    "iterate",
    "iterate_sequence",
    "load_plugin",
    "metrics",
    "open_recording",
    "penalties",
    "plot",
    "prox_sorted_l1",
    "read_problem",
    "read_signal",
    "reconstruct",
    "reconstruct_sequence",
    "recover",
    "register_method",
    "sensing_matrix",
    "solve",
    "sorted_l1",
    "sorted_thresholding",
    "tune",
    "unregister_method",
    "warm_up",
    "weighted_l1",
    "weights",
]


def __getattr__(name: str) -> Any:
    """The readers bring in pandas and wfdb, so they load on first use."""
    if name in __all__:
        return getattr(import_module("sortedl1.signals"), name)
    raise AttributeError(f"module 'sortedl1' has no attribute {name!r}")
