"""Read the numbers off a page or a printout, in the same way for a release and for this tree."""

import argparse
import base64
import io
import json
import os
import re
import runpy
import shlex
import shutil
from contextlib import chdir, contextmanager, redirect_stdout
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import streamlit as st

import sortedl1 as sl
from sortedl1.cli import main
from tests.dashboard.pages import open_page, rows, rows_once_live
from tests.release.releases import folder, methods_in

PLUGIN = folder("64c8323") / "examples/stepwise.py"
STUDY_PAGES = ("phase_transition", "recovery_curve", "ecg_tables")
# Tables are printed whole and in one notation, so that a new column or row changes no other.
_PRINTING = {
    "display.max_columns": None,
    "display.width": 10_000,
    "display.float_format": "{:.9g}".format,
}


def imported(path):
    """What `from module import name` gives, for "module:name"."""
    module, name = path.split(":")
    return getattr(__import__(module, fromlist=[name]), name)


def flags(parser, command):
    """For each flag of a command: False if it takes no value, its choices, or True for any."""
    for word in command.split():
        (group,) = (a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
        parser = group.choices[word]
    return {
        flag: action.nargs != 0 and (list(action.choices or ()) or True)
        for flag, action in parser._option_string_actions.items()
    }


def numbers_in(text):
    return [float(found) for found in re.findall(r"(?<![\w.])-?\d+\.?\d*(?:e[-+]?\d+)?", text)]


def missing_from(found, released, rel=1e-5):
    """The released numbers from the first that `found` lacks. It may have others between them."""
    rest = iter(found)
    for place, number in enumerate(released):
        if not any(np.isclose(other, number, rtol=rel, atol=1e-9) for other in rest):
            return released[place:]
    return []


def fingerprint(values):
    """One number that changes with any of the values, and with their order."""
    values = np.nan_to_num(np.asarray(values, float).ravel(), posinf=0, neginf=0)
    return float(np.abs(values) @ np.linspace(1, 2, values.size))


def columns(csv):
    table = pd.read_csv(io.StringIO(csv)).select_dtypes(["number", "bool"])
    return {name: fingerprint(table[name]) for name in table if name != "seconds"}


def uploads():
    """The files that a visitor uploads, by the link's `signal`."""
    samples = "".join(f"{np.sin(i / 7) + (i % 31 == 0):.4f}\n" for i in range(200))
    problem, packed = sl.Problem.synthetic("gaussian", 40, 16, 9, seed=2), io.BytesIO()
    np.savez(packed, A=problem.A, b=problem.b, x=problem.truth)
    return {"upload": ("mine.csv", samples.encode()), "problem": ("mine.npz", packed.getvalue())}


@contextmanager
def plugins_removed():
    before = set(sl.METHODS)
    try:
        yield
    finally:
        for name in set(sl.METHODS) - before:
            sl.unregister_method(name)


def run_script(path, place):
    """Run a script beside the uploads and the plugin; return what it printed, or its tables."""
    for name, content in uploads().values():
        (place / name).write_bytes(content)
    shutil.copy(PLUGIN, place)
    given = set(place.iterdir())
    with (
        chdir(place),
        plugins_removed(),
        pd.option_context(*(item for pair in _PRINTING.items() for item in pair)),
        redirect_stdout(io.StringIO()) as printed,
    ):
        runpy.run_path(os.fspath(path), run_name="__main__")
    saved = {file.name: file for file in sorted(set(place.iterdir()) - given) if file.is_file()}
    if path.stem.startswith(("geometry", "learn", "tune", "record")):
        return {"tables": {name: columns(file.read_text("utf-8")) for name, file in saved.items()}}
    lines = [(methods_in(line), numbers_in(line)) for line in printed.getvalue().splitlines()]
    return {"printed": [line for line in lines if line[1]], "files": list(saved)}


def prepare_checkout(place):
    """Put in a folder the files of a checkout that documented commands name."""
    shutil.copytree(Path(__file__).parents[2] / "data/ecg", place / "data/ecg")
    shutil.copytree(PLUGIN.parent, place / "examples")


def run_command(line, place):
    """Run `sortedl1 LINE` in a folder, and return what it printed."""
    with chdir(place), plugins_removed(), redirect_stdout(io.StringIO()) as printed:
        assert main(shlex.split(line)) == 0
    return printed.getvalue()


def json_leaves(value, path=""):
    """Each value in a JSON document, by its path. Sentences and times count only as present."""
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        inner = (json_leaves(item, f"{path}/{key}") for key, item in items)
        return {key: leaf for leaves in inner for key, leaf in leaves.items()}
    sentence = isinstance(value, str) and " " in value and not path.endswith("status")
    return {path: "present" if sentence or "seconds" in path else value}


@contextmanager
def _downloads():
    """Collect what the download buttons offer, which AppTest cannot press."""
    offered, draw = {}, st.download_button

    def note(label, data, file_name=None, *more, **options):
        offered[file_name] = data if callable(data) else lambda: data
        return draw(label, data, file_name, *more, **options)

    with mock.patch.object(st, "download_button", note):
        yield offered


def open_link(link):
    page, _, query = link.removeprefix("/").partition("?")
    if "stepwise" in query:
        sl.load_plugin(PLUGIN)
    return open_page(query, page or None)


def visit(link):
    """Open a link; return the app, the numbers that it shows, and its downloads."""
    with _downloads() as files:
        app = open_link(link)
        if source := re.search(r"signal=(upload|problem)", link):
            app.file_uploader[0].set_value([(*uploads()[source[1]], "text/plain")]).run()
        if "signal=physionet" in link:
            _press(app, "Fetch")
        if link.startswith("/whole_record"):
            _press(app, "Reconstruct")
    assert not app.exception
    return app, _shown(link, app, files), files


def _press(app, label):
    """Press the button of this label, or else the main one. A page may also start by itself."""
    named = [button for button in app.button if button.label.startswith(label)]
    if buttons := named or [button for button in app.button if button.proto.type == "primary"]:
        buttons[0].click().run()


def _scores(shown_rows):
    found = {row["method"]: row.get("mse", row.get("score")) for row in shown_rows}
    return {method: float(score) for method, score in found.items() if score}


def _shown(link, app, files):
    page = link.removeprefix("/").partition("?")[0]
    if not page:
        return _scores(rows_once_live(app))
    if page == "tune":
        return {
            f"{row['method']} {row['role']} {figure}": float(row[figure])
            for row in rows(app)
            for figure in ("score", "unseen")
            if row.get(figure)
        }
    if page in STUDY_PAGES:
        tables = [] if "et_figure=time" in link else app.table  # times change with every rebuild
        return {
            "commands": [item.value for item in app.code],
            "charts": [number for chart in app.get("plotly_chart") for number in _drawn(chart)],
            "tables": numbers_in(" ".join(item.value.to_csv() for item in tables)),
        }
    wanted = "_errors.csv" if page == "whole_record" else ".csv"
    downloaded = {
        f"{name} {column}": value
        for name, write in files.items()
        if name.endswith(wanted)
        for column, value in columns(as_text(write())).items()
    }
    return downloaded | (_scores(rows(app)) if page == "whole_record" else {})


def as_text(content):
    return content if isinstance(content, str) else content.decode()


def _drawn(chart):
    """A fingerprint of each trace's values, but for times, which change with every rebuild."""
    if chart.proto.id.endswith("times"):
        return
    for trace in json.loads(chart.proto.spec)["data"]:
        values = trace.get("z", trace.get("y", []))
        if isinstance(values, dict):
            values = np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"])
        if len(values) and not isinstance(values[0], str):
            yield fingerprint(values)
