"""Where the runner's jobs run: `this_thread`, `threads`, local `processes` or a Dask `cluster`.

Each is a context manager that gives a `base.Backend`. Leaving it cancels whatever has not run.
"""
