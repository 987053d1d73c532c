"""The options of a sequence's recovery. Users set none; the ablation changes them in turn."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SequenceOptions:
    passes: int = 6  # with neighbours, after the first without
    neighbours: int = 56
    candidates: int = 2**17  # how many of the nearest places are searched for them
    weighted: bool = True  # False counts all the neighbours alike
    covariance: bool = True  # False takes only the neighbours' mean
    joined: bool = True  # False solves each window apart from the next
    novelty: bool = True  # False adds no variance where a window differs from its neighbours
    background: bool = True  # False keeps the first guess at its spectrum, and at the noise
