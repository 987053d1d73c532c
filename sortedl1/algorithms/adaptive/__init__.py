"""The adaptive method: sorted ℓ1 with nothing to tune. It is this project's own, not the paper's.

`annealing` searches for a sparse answer by reweighting. If there is none, the data are noisy or
only compressible, and a posterior mean finishes: `spikes` with no basis, `smoothing` with wavelets.
"""
