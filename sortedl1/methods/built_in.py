"""The methods that come with the library: each one's parameters, and the call of its algorithm."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sortedl1.core import parameters as p
from sortedl1.core.features import ALL_FEATURES, Feature
from sortedl1.core.parameters import PARAMETERS, Parameter
from sortedl1.core.problem import Problem
from sortedl1.core.result import Steps
from sortedl1.core.system import SubproblemOptions, System
from sortedl1.linalg.wavelets import Wavelet
from sortedl1.methods.adapter import SUBPROBLEM
from sortedl1.methods.algorithms import baselines
from sortedl1.methods.algorithms.adaptive.annealing import BAND_ROUNDS
from sortedl1.methods.algorithms.adaptive.pipeline import for_signal, for_vector
from sortedl1.methods.algorithms.adaptive.several_vectors import for_several_vectors
from sortedl1.methods.algorithms.other import bayesian, greedy, nonconvex
from sortedl1.methods.algorithms.reweighting import reweighting
from sortedl1.methods.algorithms.schedules import MULTI_LEVEL, TWO_LEVEL, Schedule, WeightFamily
from sortedl1.methods.algorithms.thresholding import STEPS, StepOptions, thresholding
from sortedl1.methods.method import (
    BAYESIAN,
    CONVEX,
    GREEDY,
    NONCONVEX,
    SORTED,
    Method,
    Values,
    method_from,
)
from sortedl1.weights import ROUNDS

STEP_PARAMETERS = (p.BETA, p.STEP, p.ACCELERATED, p.MAX_STEPS)


def _values_of(values: Values, parameters: tuple[Parameter, ...]) -> Values:
    return {item.name: values[item.name] for item in parameters if item.name in values}


def _subproblem(values: Values) -> SubproblemOptions:
    return SubproblemOptions(**_values_of(values, SUBPROBLEM))


def _schedule(family: WeightFamily, values: Values) -> Schedule:
    return Schedule(family, values.get("K"), values.get(family.parameter), values.get("lam"))


def _l1(problem: Problem, system: System, values: Values) -> Steps:
    return baselines.l1(system, _subproblem(values))


def _irl1(problem: Problem, system: System, values: Values) -> Steps:
    rounds = values.get("max_steps", baselines.IRL1_ROUNDS)
    return baselines.irl1_by_value(system, _subproblem(values), values.get("epsilon", 1.0), rounds)


def _isd(problem: Problem, system: System, values: Values) -> Steps:
    rounds = values.get("max_steps", baselines.ISD_ROUNDS)
    return baselines.support_detection(system, _subproblem(values), rounds)


def _reweight(family: WeightFamily, problem: Problem, system: System, values: Values) -> Steps:
    schedule, rounds = _schedule(family, values), values.get("max_steps")
    return reweighting(system, _subproblem(values), schedule, rounds, values.get("x0"))


def _threshold(family: WeightFamily, problem: Problem, system: System, values: Values) -> Steps:
    schedule, step_options = (
        _schedule(family, values),
        StepOptions(**_values_of(values, STEP_PARAMETERS)),
    )
    basis = problem.basis
    constant = None
    if basis is not None and basis.orthonormal:
        constant = system.prior.scaled(basis.analyse(np.ones(problem.n)))
    return thresholding(
        system, schedule, values.get("alpha"), step_options, values.get("x0"), constant
    )


def _adaptive(problem: Problem, system: System, values: Values) -> Steps:
    if problem.leads > 1:
        return for_several_vectors(system, _subproblem(values), problem.Phi, problem.basis)
    if not isinstance(problem.basis, Wavelet):  # only wavelets have bands to learn from
        return for_vector(system, _subproblem(values))
    return for_signal(system, _subproblem(values), problem.Phi, problem.basis)


def _algorithm_1(name: str, family: WeightFamily, summary: str) -> Method:
    takes = (p.K, PARAMETERS[family.parameter], p.LAM, p.X0, p.MAX_STEPS, *SUBPROBLEM)
    run, axes = partial(_reweight, family), ("K", family.parameter)
    label = f"Sorted IRL1, {name}"
    return Method(name, label, summary, takes, run, ROUNDS, (), axes, family, SORTED, ALL_FEATURES)


def _algorithm_2(name: str, family: WeightFamily) -> Method:
    summary = f"Algorithm 2: gradient steps, each followed by thresholding with {name} weights."
    takes = (p.K, PARAMETERS[family.parameter], p.LAM, p.X0, p.ALPHA, *STEP_PARAMETERS)
    run, axes = partial(_threshold, family), ("K", family.parameter)
    label = f"IST, {name}"
    return Method(
        f"{name}-ist", label, summary, takes, run, STEPS, (), axes, family, SORTED, ALL_FEATURES
    )


def _from_function(
    function: Callable[..., Any],
    name: str,
    label: str,
    group: str,
    steps: int,
    *honours: Feature,
    **own: Parameter,
) -> Method:
    if "max_steps" in inspect.signature(function).parameters:
        own["max_steps"] = p.MAX_STEPS
    return replace(method_from(function, name, label, None, own, group, honours), usual_steps=steps)


_GENERATOR_METHODS = (
    Method(
        "l1",
        "ℓ1",
        "Basis pursuit: the convex baseline.",
        SUBPROBLEM,
        _l1,
        0,
        group=CONVEX,
        honours=ALL_FEATURES,
    ),
    Method(
        "irl1",
        "IRL1 by value",
        "Candès, Wakin and Boyd's reweighting: each weight comes from its entry's size.",
        (p.EPSILON, p.MAX_STEPS, *SUBPROBLEM),
        _irl1,
        baselines.IRL1_ROUNDS,
        group=NONCONVEX,
        honours=ALL_FEATURES,
    ),
    Method(
        "isd",
        "ISD",
        "Iterative support detection: entries past a jump in size go unpenalised.",
        (p.MAX_STEPS, *SUBPROBLEM),
        _isd,
        baselines.ISD_ROUNDS,
        group=NONCONVEX,
        honours=ALL_FEATURES,
    ),
    _algorithm_1(
        "two-level", TWO_LEVEL, "Algorithm 1: the K largest entries get the weight ω, the rest 1."
    ),
    _algorithm_1(
        "multi-level",
        MULTI_LEVEL,
        "Algorithm 1: weights rise with rank, at the rate r, to 1 at rank K.",
    ),
    _algorithm_2("two-level", TWO_LEVEL),
    _algorithm_2("multi-level", MULTI_LEVEL),
    Method(
        "adaptive",
        "Adaptive",
        "This project's own: it searches for an exactly sparse answer, and otherwise gives a "
        "Bayesian posterior mean, as on any ECG.",
        (),
        _adaptive,
        2 * BAND_ROUNDS,
        overrides=SUBPROBLEM,
        group=BAYESIAN,
        honours=frozenset({Feature.SEVERAL_VECTORS}),
    ),
)
_IRLS_POWER = Parameter(
    label="Power p", help="IRLS: the power in Σ|u|ᵖ; 1 gives ℓ1.", low=0, high=1, step=0.05
)
_SCAD_RATIO = Parameter(
    label="Knot ratio a",
    help="SCAD: the penalty is flat from a times the knot.",
    low=1.1,
    span=(1.1, 10),
    step=0.1,
)
_L2_WEIGHT = Parameter(
    label="Weight of ℓ2", help="How much of ‖u‖₂ is taken off; 0 gives ℓ1.", low=0, high=1
)
_BSBL_BLOCK = Parameter(
    label="Block size",
    help="BSBL: how many neighbours share a variance.",
    low=1,
    high=256,
    span=(1, 64),
)
_BSBL_DOMAIN = Parameter(
    label="Domain", help="BSBL: where the blocks lie. Auto keeps the one that explains b best."
)
_BY_WEIGHTED_L1 = Feature.WEIGHTS, Feature.POSITIVE
# The greedy methods scale every column to one length, which would undo any weights.
_FUNCTION_METHODS = (
    _from_function(nonconvex.irls, "irls", "IRLS", NONCONVEX, 150, Feature.WEIGHTS, p=_IRLS_POWER),
    _from_function(nonconvex.scad, "scad", "SCAD", NONCONVEX, 30, *_BY_WEIGHTED_L1, a=_SCAD_RATIO),
    _from_function(
        nonconvex.l1_minus_l2, "l1-l2", "ℓ1 − ℓ2", NONCONVEX, 4, *_BY_WEIGHTED_L1, weight=_L2_WEIGHT
    ),
    _from_function(greedy.omp, "omp", "OMP", GREEDY, 100),
    _from_function(greedy.cosamp, "cosamp", "CoSaMP", GREEDY, 30),
    _from_function(greedy.iht, "iht", "IHT", GREEDY, 150),
    _from_function(
        bayesian.bsbl, "bsbl", "BSBL-BO", BAYESIAN, 48, block=_BSBL_BLOCK, domain=_BSBL_DOMAIN
    ),
)
BUILT_IN: Mapping[str, Method] = {
    method.name: method for method in (*_GENERATOR_METHODS, *_FUNCTION_METHODS)
}
