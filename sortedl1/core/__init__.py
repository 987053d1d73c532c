"""The records that everything else passes around: a signal, a problem, a run and its result."""
