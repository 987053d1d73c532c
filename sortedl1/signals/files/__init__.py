"""Readers of the files that people bring. `opening.open_recording` is the door.

A text table goes through `decoding` (bytes to UTF-8), `layout` (where the samples are), `heading`
(names, units, rate), `grid` (cells), `numbers` and `stamps` (values), and `columns` (which are
signals), `rows` (which are samples) and `placing`, for which `timeline` finds the rate and gaps.
Workbooks and arrays join on the way.
"""
