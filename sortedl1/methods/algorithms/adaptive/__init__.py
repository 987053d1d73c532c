"""The adaptive method: a sparse search, then a Bayesian estimate. This project's own.

`annealing` searches for a sparse answer by sorted reweighting, and `exact_fits` judges what it
finds. If there is none, the data are noisy or only compressible, and it returns a posterior mean:
`spike_and_slab` with no basis, `posterior_mean` with wavelets.
"""
