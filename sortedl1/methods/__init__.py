"""The table of methods, the algorithms that it names, and methods from outside the library."""

from sortedl1.core.parameters import PARAMETERS, Parameter
from sortedl1.methods.method import Method
from sortedl1.methods.table import METHODS, find_method

__all__ = ["METHODS", "PARAMETERS", "Method", "Parameter", "find_method"]
