"""The browser's modules by themselves: inlined in one file, opened from a disk, with no server."""

import gzip
import json
from itertools import groupby

import numpy as np
import pytest

from dashboard.kit.javascript import module_script
from dashboard.kit.live import STALE, Chart
from dashboard.lecture.export.table import Table
from dashboard.problem.method_style import _SPARE, STYLES
from sortedl1.runtime.paths import DASHBOARD

pytestmark = pytest.mark.quick

LIVE = (DASHBOARD / "kit" / "live" / "browser").as_posix()
ALL_STYLES = [*STYLES.values(), *_SPARE]

# Paints one trace on a canvas whose pixels are the data's units, and returns their opacities.
PAINTER = """
import { paint } from "LIVE/paint.js";
import { placeTrace } from "LIVE/pixels.js";

export default function (trace, width, height) {
  const axis = (size) => ({ range: [0, size], _offset: 0, _length: size });
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const placed = placeTrace(trace, { xaxis: axis(width), yaxis: axis(height) });
  paint(canvas, [placed], { scale: 1, width, height });
  const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
  return [...data.filter((_, i) => i % 4 === 3)].map((alpha) => +(alpha > 127)).join("");
}
"""

# The stage with a table of frames for a server, and nothing of Streamlit's.
STAGE = """
import { Stage } from "LIVE/stage.js";

export default function (page, table) {
  const slots = ({ K }) => ({ text: [{ digest: K, value: table[K] }] });
  const connect = (_, listener) => ({
    isOpen: true,
    requestFrame() {
      const { values } = listener.takeRequest();
      listener.receiveFrame({ about: { done: true }, slots: slots(values) }, true);
    },
  });
  const reportRelease = ({ changes }) => { document.title = JSON.stringify(changes); };
  const host = { connect, reportRelease, loadPlotly: async () => ({}), scrollContainer() {} };
  new Stage(document.body, host, page).update(page, slots(page.values));
}
"""

TABLE = """
import { Table } from "LIVE/../../../lecture/export/browser/table.js";

export default function (bytes, count) {
  const table = new Table(new Uint8Array(bytes).buffer);
  const plain = (_, item) =>
    ArrayBuffer.isView(item) ? Array.from(item, String) : (item?.digest && item.value) || item;
  return JSON.stringify(Array.from({ length: count }, (_, i) => table.frame(i)), plain);
}
"""


def open_inlined(page, folder, source):
    entry, saved = folder / "entry.js", folder / "page.html"
    entry.write_text(f"// </script><!--\n{source.replace('LIVE', LIVE)}", encoding="utf-8")
    script = f'<script type="module">{module_script(entry)}window.main = main;</script>'
    saved.write_text(f"<!doctype html><body>{script}", encoding="utf-8")
    page.context.set_offline(True)
    page.goto(saved.as_uri())


def test_the_painter_draws_every_marker_and_dash_of_the_styles(page, tmp_path):
    open_inlined(page, tmp_path, PAINTER)

    def painted(trace, width, height):
        return page.evaluate("given => main(...given)", [trace, width, height])

    # A symbol that the painter lacks comes out as a circle, open or filled.
    symbols_by_picture = {}
    for symbol in {style.symbol for style in ALL_STYLES} | {"circle", "circle-open"}:
        marker = {"symbol": symbol, "size": 40, "color": "red", "line": {"width": 2}}
        picture = painted({"x": [32], "y": [32], "mode": "markers", "marker": marker}, 64, 64)
        assert "1" in picture, symbol
        symbols_by_picture.setdefault(picture, []).append(symbol)
    assert [alike for alike in symbols_by_picture.values() if len(alike) > 1] == []

    for style in ALL_STYLES:
        lengths = list(style.dashes * 3) or [50]
        line = {"color": "red", "dash": style.dash, "width": 4}
        row = painted({"x": [0, 200], "y": [0.5, 0.5], "line": line}, sum(lengths), 1)
        assert row[0] == "1" and [len(list(run)) for _, run in groupby(row)] == lengths, style


def test_the_stage_runs_on_another_host_and_source_of_frames(page, tmp_path):
    open_inlined(page, tmp_path, STAGE)
    layout = '<input type="range" name="K" max="1" value="0"><p data-slot="text"></p>'
    state = {"run": 1, "layout": layout, "css": "", "values": {"K": "0"}, "transient": []}
    page.evaluate("given => main(...given)", [state, {"0": "none", "1": "one"}])
    page.get_by_text("none", exact=True).wait_for()
    page.get_by_role("slider").press("ArrowRight")
    page.get_by_text("one", exact=True).wait_for()
    page.wait_for_function("document.title")
    assert json.loads(page.title()) == {"K": "1"}


def test_a_saved_table_gives_back_its_frames_to_the_digits_that_are_shown(page, tmp_path):
    rng, table, figures = np.random.default_rng(0), Table(), []
    words = 'a,{"@":[]} <b>\n ℓ1'
    for scale in (1e-60, 1.0, 1.0, 1.0, 7e3, 1e60):
        wave = scale * (np.sin(np.arange(300) / 9) + rng.normal(0, 0.01, 300))
        sizes = scale * 10 ** rng.uniform(-4, 0, 300)
        wave[rng.integers(300)] = np.nan
        traces = [
            {"y": wave},
            {"y": sizes, "yaxis": "y2"},
            {"y": wave, "hoverinfo": "skip"},
            {"y": wave[:20], "x": 1e9 + np.arange(20) / 7, "z": wave[:6].reshape(2, 3)},
            {"y": np.append(wave, [np.inf, 1e300]), "x": np.array([]), "name": np.nan},
        ]
        log = {"type": "log", "range": np.log10(scale) + np.array([-4, 0])}
        layout = {"yaxis": {"range": [-scale, scale]}, "yaxis2": log}
        figures.append(traces)
        chart = Chart({"data": traces, "layout": layout}, "Title")
        table.add({"chart": chart, "text": words, "hidden": None, "late": STALE})
    assert table.add({"other": "alone"}) == len(figures)

    open_inlined(page, tmp_path, TABLE)
    given = [list(gzip.decompress(table.compressed())), len(figures) + 1]
    *frames, last = json.loads(page.evaluate("given => main(...given)", given))
    assert last == {"other": ["alone"]}
    for frame, traces in zip(frames, figures, strict=True):
        assert frame["text"] == ["a,{&#34;@&#34;:[]} &lt;b&gt;\n ℓ1"]
        assert (frame["hidden"], frame["late"]) == (None, "stale")
        _, layout, wave, sizes, outline, short, wild = frame["chart"]
        step = 2 * layout["yaxis"]["range"][1] / 1000
        places = -int(np.floor(np.log10(step)))
        for read, wanted, tolerance in [
            (wave["y"], [round(y, places) for y in traces[0]["y"].tolist()], {"rtol": 1e-12}),
            (sizes["y"], [float(f"{y:.3g}") for y in traces[1]["y"]], {"rtol": 1e-12}),
            (outline["y"], traces[2]["y"], {"atol": step / 2}),
            (short["y"], traces[3]["y"], {"rtol": 1e-7}),
            (short["x"], traces[3]["x"], {"rtol": 0}),
            (short["z"], traces[3]["z"], {"rtol": 1e-7}),
            (wild["y"], traces[4]["y"], {"rtol": 0}),
        ]:
            np.testing.assert_allclose(np.array(read, float), wanted, **tolerance)
        assert (wild["x"], wild["name"]) == ([], None)
