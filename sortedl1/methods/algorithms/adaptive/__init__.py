"""The adaptive method: a sparse search, then a Bayesian estimate. This project's own.

`annealing` searches for a sparse answer by sorted reweighting, and `exact_fits` judges what it
finds. If there is none, the data are noisy or only compressible, and a posterior mean finishes:
`spikes` with no basis, `smoothing` with wavelets.
"""
