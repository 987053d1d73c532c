"""The one way to solve a problem and score the answer, and the one runner for many trials.

`planning` decides what runs with what values, `solving` runs it, and `scoring` scores the answer.
`compare` does those three for one problem. For many problems, each becomes one of `jobs`, and
`runner` takes them through one of the `backends`.
"""
