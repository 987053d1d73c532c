"""Read a problem, A and b with any basis and truth, from an NPZ or MAT file.

Start at `reader.read_problem`, which chooses A and b. `basis_and_truth` chooses among the other
variables, and `evidence` holds the numerical tests for both. `files.problem_variables` stands
outside this package because the reader of signals also uses it, to recognise a problem file.
"""
