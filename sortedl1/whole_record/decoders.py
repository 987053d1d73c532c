"""The two ways to recover a lead: window by window with a method, or all windows together."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from sortedl1.errors import InputError
from sortedl1.methods.method import Method, Values, check_parameters, split_prior
from sortedl1.methods.table import MethodLike, find_method, label_of


@dataclass(frozen=True)
class WindowDecoder:
    """Each window by itself, with a method of the table."""

    method: Method

    @property
    def name(self) -> str:
        return self.method.name

    @property
    def methods(self) -> tuple[Method, ...]:
        """The methods of the table that it runs on each window."""
        return (self.method,)

    def split_prior(self, parameters: Mapping[str, Any]) -> tuple[Values, Values]:
        """The keywords that change each window's problem, and the method's."""
        prior, rest = split_prior(parameters, self.methods)
        if "weights" in prior:
            raise InputError("weights would not fit a short last window; on a lead, give gamma.")
        return prior, rest

    def check_parameters(self, parameters: Mapping[str, Any], n: int) -> dict[str, Any]:
        """The method's checked parameters, for windows of n samples."""
        # Vectors of length n would not fit a short last window.
        allowed = tuple(p for p in self.method.takes if p.kind not in ("vector", "sequence"))
        own = {name.removeprefix(f"{self.name}."): value for name, value in parameters.items()}
        return check_parameters(own, allowed, f"On a whole lead, the method {self.name!r}", n)


@dataclass(frozen=True)
class JointDecoder:
    """All the windows together, by `reconstruct_sequence`. It solves no single `Problem`."""

    name: ClassVar[str] = "sequence"  # in arguments, commands, links and results
    label: ClassVar[str] = "Learnt from the record"
    methods: ClassVar[tuple[Method, ...]] = ()

    def split_prior(self, parameters: Mapping[str, Any]) -> tuple[Values, Values]:
        """It takes no prior, so `check_parameters` refuses those keywords too."""
        return {}, dict(parameters)

    def check_parameters(self, parameters: Mapping[str, Any], n: int) -> dict[str, Any]:
        """Refuse any: it has none."""
        if parameters:
            first = next(iter(parameters))
            raise InputError(f"The method {self.name!r} has no parameter {first!r}.")
        return {}


Decoder = WindowDecoder | JointDecoder


def find_decoder(method: MethodLike) -> Decoder:
    """What the `method` of `reconstruct_lead`, of its command or of its page stands for."""
    if isinstance(method, str) and method == JointDecoder.name:
        return JointDecoder()
    return WindowDecoder(find_method(method))


def table_methods(names: Iterable[str]) -> list[Method]:
    """The methods of the table that these decoders run. Only they have parameters."""
    return [method for name in names for method in find_decoder(name).methods]


def decoder_label(name: str) -> str:
    """A decoder's name as a screen shows it. Its method need not be loaded."""
    return JointDecoder.label if name == JointDecoder.name else label_of(name)
