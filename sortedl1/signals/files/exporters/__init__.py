"""A module for each program with a layout of its own, each with a row in `formats.FORMATS`.

A module has `recognises_text` and `read_text`, and for MAT files `recognises_mat` and `read_mat`.
It reads the program's header, and leaves the samples to the general readers.
"""
