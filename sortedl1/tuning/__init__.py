"""Find a method's best setting on some problems, and judge it on others."""

from sortedl1.evaluation.trials import Trials
from sortedl1.tuning.result import Tuning
from sortedl1.tuning.search import tune

__all__ = ["Trials", "Tuning", "tune"]
