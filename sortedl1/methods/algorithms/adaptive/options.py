"""The adaptive method's options. Users set none; the ablation switches them off one by one."""

from dataclasses import dataclass


@dataclass(frozen=True)
class AdaptiveOptions:
    sorted_weights: bool = True  # False leaves plain ℓ1 in every solve
    posterior_mean: bool = True

    # With no basis
    jitter: float = 0.7  # the standard deviation of the logarithm of each weight's random factor
    most_sweeps: int = 20

    # With wavelets
    band_scales: bool = True
    shifts: int = 4
    cosines: bool = True
    relearn: bool = True  # False keeps the posterior's first variances
    gaussian_atoms: bool = True  # False gives a short window no second prior
