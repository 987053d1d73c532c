"""Readers of signal files. Start at `open_file.open_recording`.

`formats` lists every format. `text` reads any table of numbers, and `exporters` the files of
programs with a layout of their own. Tables and arrays alike become columns: `columns` tells which
are signals, `sample_times` finds the rate and the lost samples, `gaps` puts NaN in their place, and
`in_memory` holds the result. `problem` reads a file that holds A and b.
"""
