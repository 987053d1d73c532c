"""Names that Streamlit and Plotly do not promise to keep, and that the dashboard uses.

After an upgrade, a failure here says which one has gone. The browser tests check that they still
mean the same, and `live/test_connection.py` that version 1 components still serve Plotly's script.
"""

import re
from pathlib import Path

import plotly
import pytest
import streamlit

from sortedl1.runtime.paths import DASHBOARD


def text_of(folder, *suffixes):
    files = (path for path in folder.rglob("*") if path.suffix in suffixes)
    return "\n".join(path.read_text("utf-8") for path in files)


def missing(names, script):
    return sorted(name for name in names if name not in script)


def test_streamlit_has_the_elements_and_attributes_that_we_select():
    ours = text_of(DASHBOARD, ".js", ".css", ".py")
    elements = set(re.findall(r"""data-testid=["']?(st[A-Z]\w+)""", ours))
    attributes = set(re.findall(r"data-(?:test-[a-z-]+|collapsed|stale)\b", ours))
    assert "stMain" in elements and "data-test-connection-state" in attributes
    theirs = text_of(Path(streamlit.__file__).with_name("static"), ".js")
    assert missing(elements | attributes, theirs) == []


def test_plotly_has_the_fields_and_classes_that_we_read():
    fields = set(re.findall(r"\._[a-zA-Z]+", text_of(DASHBOARD, ".js")))
    assert fields >= {"._fullLayout", "._offset", "._length"}
    classes = {"js-plotly-plot", "modebar-btn", "modebar-container", "data-title"}
    script = Path(plotly.__file__).with_name("package_data") / "plotly.min.js"
    assert missing(fields | classes, script.read_text("utf-8")) == []


@pytest.mark.parametrize("feature", [r"checkVisibility", r"text-decoration: *[\w-]+ +[^;}]"])
def test_nothing_needs_a_feature_that_older_safari_lacks(feature):
    assert not re.findall(feature, text_of(DASHBOARD, ".js", ".css", ".html", ".py"))
