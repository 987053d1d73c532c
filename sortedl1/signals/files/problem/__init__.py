"""Read a problem, A and b with any basis and truth, from an NPZ or MAT file.

Start at `reader.read_problem`, which chooses A and b. `variables` sorts a file's arrays by name and
shape, `basis_and_truth` chooses among the rest, and `evidence` holds the numerical tests for both.
"""
