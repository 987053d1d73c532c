"""The HTML file: the stage's script, Plotly's, and the frames, with nothing to fetch."""

import base64
import gzip
import hashlib
import json
import tomllib
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path

from dashboard.kit import html
from dashboard.kit.html import Markup, as_html, join, tag
from dashboard.kit.plotly_script import PLOTLY_FILE
from dashboard.lecture import hiding
from dashboard.lecture.export.plan import OpenStage, ScreenPlan
from dashboard.lecture.export.recording import record, refuse_if_too_large
from dashboard.lecture.export.workers import ONE_CORE, Report, Workers
from sortedl1 import __version__
from sortedl1.runtime.paths import DASHBOARD

_BROWSER = Path(__file__).with_name("browser")
_STYLE_SHEETS = (
    DASHBOARD / "style.css",
    DASHBOARD / "kit" / "live" / "browser" / "stage.css",
    _BROWSER / "page.css",
)
_THEME_VARIABLES = {
    "primaryColor": "--st-primary-color",
    "backgroundColor": "--st-background-color",
    "secondaryBackgroundColor": "--st-secondary-background-color",
    "textColor": "--st-text-color",
}
_FULL_PRODUCT = Markup(
    "<b>A page saved from sortedl1 {version}.</b> For every setting, and your own signals, install "
    "the Python project sortedl1-lab from its source (<code>pip install .</code>) and run "
    "<code>sortedl1</code>."
)


def saved_page(
    stage: OpenStage, plans: Sequence[ScreenPlan], report: Report, workers: Workers = ONE_CORE
) -> bytes:
    """Record the planned frames, and return the file."""
    refuse_if_too_large(stage.scene, plans, report)
    record_screen = partial(record, stage.scene, threads=workers.threads)
    recordings = workers.map_screens(record_screen, plans, report)
    description = {
        "layout": as_html(stage.scene.layout),
        "css": stage.css + hiding.style_sheet(stage.hidden),
        "transient": list(stage.scene.transient),
        "screens": [item.description for item in recordings],
        "first": _first_screen(stage, plans),
    }
    plotly_digest, plotly = _plotly()
    script = html.read_script(_BROWSER / "page.js") + "main();"
    # Whatever a visitor has named is either escaped or inside base64, which has no `<`.
    data = {
        "description": gzip.compress(json.dumps(description).encode(), mtime=0),
        "plotly": plotly,
        **{f"table-{number}": item.table for number, item in enumerate(recordings)},
    }
    page = html.read(_BROWSER / "page.html").format(
        policy=_security_policy(_digest(script.encode()), plotly_digest),
        title=plans[0].screen.title
        if len(plans) == 1
        else stage.scene.all_screens_label.capitalize(),
        style=_style(),
        footer=_footer(stage, plans),
        data=join(_data_element(name, content) for name, content in data.items()),
        script=script,
    )
    return page.encode()


def summary(plans: Sequence[ScreenPlan]) -> str:
    """Say what will be saved."""
    frames = f"{sum(plan.frame_count for plan in plans):,} frames"
    if len(plans) > 1:
        return f"{len(plans)} screens: {frames}, and any timelines."
    counts = [f"{len(texts):,} values of {name}" for name, texts in plans[0].sliders.items()]
    timeline = ", and the timeline" if plans[0].timeline else ""
    return f"{' × '.join(counts) or 'No slider'}: {frames}{timeline}."


def _first_screen(stage: OpenStage, plans: Sequence[ScreenPlan]) -> int:
    (shown,) = stage.scene.screens(stage.values, whole=False)
    return [plan.screen.selected_by for plan in plans].index(shown.selected_by)


def _data_element(name: str, content: bytes) -> Markup:
    text = base64.b64encode(content).decode()
    return tag("script", text, type="application/octet-stream", id=f"saved-{name}")


def _digest(script: bytes) -> str:
    return base64.b64encode(hashlib.sha256(script).digest()).decode()


@cache
def _plotly() -> tuple[str, bytes]:
    script = PLOTLY_FILE.read_bytes()
    return _digest(script), gzip.compress(script, compresslevel=6, mtime=0)


def _security_policy(*script_digests: str) -> str:
    """Allow no request, and no script element but these.

    Plotly writes styles and pictures of its own, and tools that drive a browser wait by `eval`.
    """
    scripts = " ".join(f"'sha256-{digest}'" for digest in script_digests)
    return (
        f"default-src 'none'; script-src {scripts} 'unsafe-eval'; style-src 'unsafe-inline'; "
        "img-src data: blob:; base-uri 'none'; form-action 'none'"
    )


def _style() -> Markup:
    """The dashboard's style sheets, and its two themes."""
    config = tomllib.loads((DASHBOARD / ".streamlit" / "config.toml").read_text("utf-8"))
    light, dark = (
        "".join(f"{name}: {config['theme'][theme][key]};" for key, name in _THEME_VARIABLES.items())
        for theme in ("light", "dark")
    )
    themes = Markup(":root {{ {} }} @media (prefers-color-scheme: dark) {{ :root {{ {} }} }}\n")
    return themes.format(light, dark) + join(map(html.read, _STYLE_SHEETS))


def _footer(stage: OpenStage, plans: Sequence[ScreenPlan]) -> Markup:
    credits = " ".join(dict.fromkeys(plan.screen.credit for plan in plans if plan.screen.credit))
    parts = [_FULL_PRODUCT.format(version=__version__), credits]
    if not any(plan.screen.private for plan in plans):
        parts.insert(1, "There, this page is " + tag("code", stage.link) + ".")
    return tag("p", join(filter(None, parts), " "))
