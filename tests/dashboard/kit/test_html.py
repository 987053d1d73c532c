"""HTML is built in one place, and text stays text."""

import ast
import re
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import dashboard
from dashboard.glossary import with_term_buttons
from dashboard.kit.html import Markup, bold, join, tag
from dashboard.kit.live import Chart
from dashboard.kit.live.frame_encoding import Decoder, Encoder
from dashboard.kit.text import plotly_bold, plotly_coloured, plotly_lines

HOSTILE = '"><img src=x onerror=alert(1)>'
ESCAPED = "&#34;&gt;&lt;img src=x onerror=alert(1)&gt;"
ROOT = Path(dashboard.__file__).parent
TAG = re.compile(r"</?([a-z][a-z0-9]*|\{\})[ >/]")
PLOTLY_TAGS = {"br", "extra", "sub"}


def faults(source):
    """Yield the number of each line that makes HTML without the builder."""
    accounted_for = set()
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Expr(value=ast.Constant()):  # a docstring
                accounted_for.add(node.value)
            case ast.Call(func=ast.Name(id="Markup") | ast.Attribute(attr="Markup")):
                accounted_for.update(node.args)
                if node.keywords or not all(isinstance(item, ast.Constant) for item in node.args):
                    yield node.lineno
            case ast.Call(func=ast.Attribute(attr="html")) | ast.keyword(arg="unsafe_allow_html"):
                yield node.lineno
            case ast.JoinedStr(values=parts):
                accounted_for.update(parts)
                if TAG.search(
                    "".join(p.value if isinstance(p, ast.Constant) else "{}" for p in parts)
                ):
                    yield node.lineno
            case ast.Constant(value=str(text)) if node not in accounted_for:
                if set(TAG.findall(text)) - PLOTLY_TAGS:
                    yield node.lineno


def test_only_the_builders_make_html():
    builders = {ROOT / "kit" / "html.py", ROOT / "kit" / "text.py"}
    found = {}
    for path in set(ROOT.rglob("*.py")) - builders:
        source = path.read_text(encoding="utf-8")
        if path == ROOT / "kit" / "widgets.py":  # the one wrapper
            source = source.replace("st.html(", "wrapped(")
        if lines := list(faults(source)):
            found[str(path.relative_to(ROOT))] = lines
    assert not found


@pytest.mark.parametrize(
    "source",
    [
        'f"<b>{x}</b>"',
        "Markup(x)",
        'Markup(f"{x}")',
        'y = "<p>" + x',
        "st.html(x)",
        "f(unsafe_allow_html=1)",
    ],
)
def test_the_scan_finds_each_way_round_the_builder(source):
    assert set(faults(source)) == {1}


def test_the_builder_escapes_text_and_keeps_markup():
    assert (
        tag("p", HOSTILE, bold("b"), title=HOSTILE) == f'<p title="{ESCAPED}">{ESCAPED}<b>b</b></p>'
    )
    assert tag("p", title=Markup('"')) == '<p title="&#34;"></p>'
    assert tag("input", data_for=0, a=True, b=False, c=None) == '<input data-for="0" a="">'
    assert join([HOSTILE, bold("b")], "<") == f"{ESCAPED}&lt;<b>b</b>"
    assert with_term_buttons(f"{HOSTILE} [[sparse]]").startswith(f"{ESCAPED} <span")


def test_the_stage_sends_a_plain_string_as_text():
    encoder, decoder = Encoder(), Decoder()

    def sent(content):
        return decoder.decode(encoder.encode({}, {"slot": content}))[1]["slot"]

    assert sent(Markup("<b>b</b>")) == "<b>b</b>"
    assert sent("<b>b</b>") == "&lt;b&gt;b&lt;/b&gt;"  # equal to the last as a string
    chart = sent(Chart({"data": [], "layout": {}}, HOSTILE, HOSTILE))
    assert chart["title"] == chart["caption"] == ESCAPED


def test_a_page_shows_a_plain_string_as_text():
    def page(texts):
        from dashboard.kit.widgets import show_html

        for text in texts:
            show_html(text)

    shown = AppTest.from_function(page, args=([HOSTILE, __file__],)).run().get("html")
    assert [item.proto.body for item in shown] == [tag("span", HOSTILE), tag("span", __file__)]


def test_plotly_labels_keep_text_as_text():
    for label in (plotly_bold(HOSTILE), plotly_coloured(HOSTILE, "red"), plotly_lines([HOSTILE])):
        assert "<img" not in label
        assert "&lt;img" in label
