// One chart of the stage: Plotly for its axes and zoom, and a canvas for what moves.

import { find } from "../../browser/dom.js";
import { Handles } from "./handles.js";
import { hoverText } from "./hover.js";
import { scaled, themedLayout } from "./layout.js";
import { paint } from "./paint.js";
import { interpolate, placeTrace } from "./pixels.js";
import { reducedMotion } from "./theme.js";
import { replaceHtml, updateHtml } from "./update-html.js";

/** @import { Figure, PlotElement, Trace } from "../../browser/plotly-types.js" */
/** @import { PlacedTrace } from "./pixels.js" */
/** @import { Stage } from "./stage.js" */
/** @import { SizedTheme } from "./theme.js" */
/** @import { ChartInfo, Part } from "./types.js" */
/** @typedef {PlotElement & { wholeFigure: () => ChartInfo & Figure }} StagePlot */

const GLIDE_MS = 450;
const CONFIG = { displayModeBar: false, showTips: false, doubleClick: false, scrollZoom: false };
const HTML = `<figure><figcaption></figcaption><div class="plot" role="group"><canvas></canvas>
  <div class="axes"></div><div class="tip" hidden></div></div><p class="caption"></p></figure>`;

export class Panel {
  /** @type {ChartInfo | null} */
  chart = null;
  /** @type {Part} */
  layout = { digest: "", bytes: 0, value: {} };
  /** @type {Trace[]} */
  traces = [];
  /** @type {PlacedTrace[]} */
  placedTraces = [];
  /** @type {DOMRect | null} */
  size = null;
  /** @type {SizedTheme | null} */
  theme = null;
  tracesDigest = "";
  paintedDigest = "";
  /** All that Plotly's last drawing depends on. */
  plotlyKey = "";
  zoomResets = 0;
  animation = 0;

  /**
   * @param {HTMLElement} slot
   * @param {Stage} stage
   */
  constructor(slot, stage) {
    replaceHtml(slot, HTML);
    this.stage = stage;
    this.title = find(slot, "figcaption", HTMLElement);
    this.caption = find(slot, ".caption", HTMLElement);
    this.plot = find(slot, ".plot", HTMLElement);
    this.canvas = find(slot, "canvas", HTMLCanvasElement);
    this.tooltip = find(slot, ".tip", HTMLElement);
    this.axes = /** @type {StagePlot} */ (find(slot, ".axes", HTMLElement));
    this.handles = new Handles(this.plot, this.axes, stage, () => this.chart?.handles ?? []);
    // Whoever exports a figure finds the whole of it here, since Plotly holds only its axes.
    this.axes.wholeFigure = () => ({
      .../** @type {ChartInfo} */ (this.chart),
      data: this.traces,
      layout: scaled(this.axes.layout, 1 / (this.theme?.scale ?? 1)),
    });
    this.plot.addEventListener("pointermove", (event) => this.showTooltip(event));
    this.plot.addEventListener("pointerleave", () => {
      this.tooltip.hidden = true;
    });
    this.resizeObserver = new ResizeObserver(() => {
      this.measure();
      if (this.chart) stage.view.enqueue(() => this.draw());
    });
    this.resizeObserver.observe(this.plot);
  }

  measure() {
    this.size = this.plot.getBoundingClientRect();
    return this.size;
  }

  close() {
    this.resizeObserver.disconnect();
    cancelAnimationFrame(this.animation);
    this.chart = null;
    this.stage.view.plotly?.purge(this.axes);
  }

  /** @param {Part[]} parts */
  async show([{ value: chart }, layout, ...traces]) {
    this.chart = chart;
    this.layout = layout;
    this.traces = traces.map((part) => part.value);
    this.tracesDigest = traces.map((part) => part.digest).join();
    await this.draw(chart.glide && this.stage.timeline.playing && !reducedMotion.matches);
  }

  /** Write the title and the caption of the chart that is shown. */
  showWords() {
    const { chart } = this;
    if (!chart) return;
    updateHtml(this.title, chart.title);
    updateHtml(this.caption, chart.caption);
    if (this.plot.ariaLabel !== this.title.textContent)
      this.plot.ariaLabel = this.title.textContent;
  }

  async draw(glide = false) {
    const { width, height } = this.size ?? this.measure();
    const {
      chart,
      stage: { view },
    } = this;
    if (!chart || !view.theme || width < 20 || height < 20) return;
    if (!view.plotly) throw new Error("The charts' script could not be loaded. Reload the page.");
    const theme = { ...view.theme, width: Math.floor(width), height: Math.floor(height) };
    const axisPairs = [
      ...new Set(this.traces.map((trace) => `${trace.xaxis ?? "x"} ${trace.yaxis ?? "y"}`)),
    ];
    const content = chart.painted ? axisPairs : this.tracesDigest;
    const key = JSON.stringify([
      this.layout.digest,
      theme,
      this.zoomResets,
      chart.handles.length,
      content,
    ]);
    const needsPlotly = key !== this.plotlyKey;
    if (needsPlotly) {
      const empty = axisPairs
        .map((pair) => pair.split(" "))
        .map(([xaxis, yaxis]) => ({ x: [], y: [], xaxis, yaxis }));
      const data = chart.painted ? empty : scaled(this.traces, theme.scale);
      const layout = {
        ...themedLayout(this.layout.value, chart, theme),
        uirevision: this.zoomResets + 1,
      };
      await view.plotly.react(this.axes, data, layout, CONFIG);
      if (!this.plotlyKey) this.followZoom();
      Object.assign(this.canvas, {
        width: theme.width * theme.pixelRatio,
        height: theme.height * theme.pixelRatio,
      });
      Object.assign(this.canvas.style, { width: `${theme.width}px`, height: `${theme.height}px` });
      this.plotlyKey = key;
      this.theme = theme;
    }
    if (needsPlotly || this.tracesDigest !== this.paintedDigest)
      this.repaint(glide && !needsPlotly);
    else this.handles.place();
  }

  followZoom() {
    this.axes.on("plotly_relayout", () => this.repaint());
    this.axes.on("plotly_relayouting", () => this.repaint());
    this.axes.on("plotly_doubleclick", () =>
      this.stage.view.enqueue(() => {
        this.zoomResets++;
        return this.draw();
      }),
    );
  }

  repaint(glide = false) {
    const { chart, theme } = this;
    if (!chart || !theme) return;
    cancelAnimationFrame(this.animation);
    this.paintedDigest = this.tracesDigest;
    const from = this.placedTraces;
    const to = chart.painted
      ? this.traces.map((trace) => placeTrace(trace, this.axes._fullLayout))
      : [];
    const began = performance.now();
    const duration = glide ? GLIDE_MS / this.stage.timeline.speed : 0;
    const step = () => {
      const time = duration ? Math.min((performance.now() - began) / duration, 1) : 1;
      const eased = time * time * (3 - 2 * time);
      this.placedTraces = to.map((item, i) =>
        time < 1 ? interpolate(from[i], item, eased) : item,
      );
      paint(this.canvas, this.placedTraces, theme);
      if (time < 1) this.animation = requestAnimationFrame(step);
    };
    step();
    this.handles.place();
  }

  /** @param {PointerEvent} event */
  showTooltip(event) {
    const [left, top] = this.handles.pixelOf(event);
    const text = event.buttons ? "" : hoverText(this.placedTraces, left, top);
    Object.assign(this.tooltip, { hidden: !text, textContent: text });
    const shift = left > this.plot.clientWidth / 2 ? "calc(-100% - 12px)" : "12px";
    Object.assign(this.tooltip.style, {
      left: `${left}px`,
      top: `${top}px`,
      translate: `${shift} -110%`,
    });
  }
}
