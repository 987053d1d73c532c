"""The flags that say how a window is measured and solved, for the commands that take a signal."""

import argparse
from dataclasses import replace
from typing import Any

from sortedl1.cli.method_options import add_parameter_options
from sortedl1.errors import InputError
from sortedl1.linalg.sensing import SENSING
from sortedl1.linalg.sizes import MEMORY_HELP, SIZE_LIMIT_HELP, check_problem_size
from sortedl1.measuring import WAVELET, WINDOW, Measuring, default_m


def add_size_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("size", f"{SIZE_LIMIT_HELP} {MEMORY_HELP}").add_argument
    add("-n", type=int, default=WINDOW, help=f"a window's length (default: {WINDOW})")
    add("-m", type=int, help="measurements of a window (default: a quarter of its length)")


def add_solve_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("measurements and basis").add_argument
    add("--seed", type=int, default=0, help="draws the matrix and the noise (default: 0)")
    add("--sensing", choices=SENSING, default="gaussian", help="the matrix (default: gaussian)")
    add(
        "--snr",
        type=float,
        metavar="DB",
        help="add noise at this SNR in dB, and solve the noisy objective",
    )
    add("--wavelet", default=WAVELET, help=f"the sparsifying basis (default: {WAVELET})")
    add("--basis", metavar="NAME", help="in place of --wavelet: dct, a wavelet, or none")
    add("--level", type=int, help="the wavelet level (default: by length, 5 for 1024)")
    add("--gamma", type=float, help="favour coarse wavelet bands, from 0 (the default) to 2")
    add("--positive", action="store_true", help="demand that no unknown is negative")
    add_parameter_options(parser)


def add_leads_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--all-leads",
        action="store_true",
        help="recover together all channels with the rate, length and units of --channel",
    )


def prior_from(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those of `--gamma` and `--positive` that were given, as keywords of `Problem.with_prior`."""
    given = {"gamma": arguments.gamma, "positive": arguments.positive or None}
    return {name: value for name, value in given.items() if value is not None}


def measuring_from(arguments: argparse.Namespace, n: int) -> Measuring:
    """How these flags, and `-m`, measure a window of n samples, if that is not too large."""
    m = default_m(n) if arguments.m is None else arguments.m
    check_problem_size(m, n, arguments.sensing)
    measuring = Measuring(m, arguments.sensing, arguments.seed, arguments.snr)
    if arguments.basis is None:
        return replace(measuring, wavelet=arguments.wavelet, level=arguments.level)
    if arguments.wavelet != WAVELET:
        raise InputError("Give --basis or --wavelet, not both: each names the basis.")
    if arguments.basis == "none":
        return measuring
    return replace(measuring, basis=arguments.basis, level=arguments.level)
