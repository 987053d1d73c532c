"""Consecutive windows of a signal that repeats, recovered together.

`measurements` checks the input. `learning` runs the passes: in each, `neighbours` finds segments
of the estimate that look alike, `background` describes what never repeats, and `posterior` joins
both with the measurements. `pilot` decides whether that beats `adaptive`; `api` is the interface.
"""
