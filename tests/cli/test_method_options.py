"""`--plugin`, `-p` and `sortedl1 methods`."""

import argparse
import json
from pathlib import Path

import numpy as np
import pytest

import sortedl1 as sl
from sortedl1.cli import build_parser, main
from sortedl1.cli.method_options import parse_parameters
from sortedl1.runtime.paths import DATA
from sortedl1.signals import bundled_ecg

RECORD = str(DATA / "ecg/mitdb208.hea")
EXAMPLE = str(Path(__file__).parents[2] / "examples/stepwise.py")
SEEDED = """
import numpy as np, sortedl1 as sl
@sl.register_method
def constant(A, b, seed: int = 1):
    return np.full(A.shape[1], float(seed))
"""


def parsers(parser):
    yield parser
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from parsers(command)


def test_every_command_takes_plugins():
    every = list(parsers(build_parser()))
    assert len(every) >= 9 and all("--plugin" in p._option_string_actions for p in every)


def test_plugins_before_and_after_the_command_are_all_listed(register, tmp_path, capsys):
    (tmp_path / "seeded.py").write_text(SEEDED)
    assert main(["--plugin", EXAMPLE, "methods", "--plugin", str(tmp_path / "seeded.py")]) == 0
    out = " ".join(capsys.readouterr().out.split())
    assert "batch [whole number from 1 up to 10; default 1] How many columns" in out
    assert "constant (constant)" in out and "omega [number from 0 up to 1]" in out


def test_a_plugins_parameter_reaches_it(register, capsys):
    flags = ["-n", "128", "--method", "stepwise", "-K", "12", "-p", "batch=4", "--json"]
    assert main(["recover", RECORD, *flags, "--plugin", EXAMPLE]) == 0
    found = json.loads(capsys.readouterr().out)["methods"]["stepwise"]
    problem = sl.Problem.measure(bundled_ecg().read(0, 0, 128).samples, 32, wavelet="db10")
    x = sl.solve(problem, "stepwise", K=12, batch=4).x
    assert found["mse"] == pytest.approx(np.mean((x - problem.truth) ** 2))
    assert (found["parameters"], found["nonzeros"]) == ({"K": 12, "batch": 4}, 12)


def test_a_parameter_may_share_a_flags_name(register, tmp_path, capsys):
    (tmp_path / "seeded.py").write_text(SEEDED)
    flags = ["--method", "constant", "--plugin", str(tmp_path / "seeded.py"), "--seed", "5"]
    flags += ["-p", "seed=0", "--stop", "64", "-n", "64", "--json"]
    assert main(["reconstruct", RECORD, *flags]) == 0
    truth = bundled_ecg().read(0, 0, 64).samples
    assert json.loads(capsys.readouterr().out)["summary"]["mse"] == pytest.approx(np.mean(truth**2))


def test_values_are_read_by_their_kind():
    rows = [sl.METHODS[name] for name in ("irl1", "two-level-ist")]
    pairs = ["accelerated=no", "irl1.max_steps=7", "step = 1e-1", "solver=auto"]
    expected = {"accelerated": False, "irl1.max_steps": 7, "step": 0.1, "solver": "auto"}
    assert parse_parameters(pairs, rows) == expected


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-p batch", "NAME=VALUE"),
        ("-p damping=1", "no parameter 'damping'"),
        ("--method l1 -p isd.max_steps=1", "not being run"),
        ("-p max_steps=many", "must be a number"),
        ("-p max_steps=1.5", "whole number"),
        (f"-p max_steps={10**400}", "too large"),
        ("-p lam=1,2", "only in Python"),
        ("-K 3 -p K=4", "given twice"),
        ("--plugin absent.py", "not a Python file that exists"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_flag_is_one_clear_line(flags, cause, capsys):
    assert main(["recover", RECORD, "-n", "32", *flags.split()]) == 2
    assert cause in capsys.readouterr().err
