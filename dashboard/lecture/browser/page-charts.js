// Finds the charts on the screen, and reads each as a whole Plotly figure.

import { element, find, findAll, parseHtml, textOf } from "../../kit/browser/dom.js";

/** @import { Figure, PlotElement, Trace } from "../../kit/browser/plotly-types.js" */
/** @import { StagePlot } from "../../kit/live/browser/panel.js" */
/** @typedef {Figure & { title: string, caption: string, height: number, unusedSettings: string[] }} TitledFigure */
/** @typedef {{ title: string, read: () => TitledFigure }} PageChart */

/**
 * Each chart on the screen, as its title and a function that gives all of it as it then is.
 * @returns {PageChart[]}
 */
export function pageCharts() {
  const shown = /** @type {StagePlot[]} */ (findAll(document, ".js-plotly-plot")).filter(
    (plot) =>
      plot.getClientRects().length && getComputedStyle(plot).visibility !== "hidden" && plot.data,
  );
  return shown.map((plot) => ("wholeFigure" in plot ? stageChart(plot) : streamlitChart(plot)));
}

/** @type {Record<string, string>} */
const SYMBOLS = {
  "×": "x-thin",
  "○": "circle-open",
  "●": "circle",
  "▮": "square",
  "■": "square",
  "★": "star",
  "╵╵": "line-ns",
};

/** @param {string} color */
const normalisedColour = (color) => Object.assign(element("i").style, { color }).color;

/**
 * A key in a title, such as "× 3 false", as an empty trace that only the legend shows.
 * @param {Element} key
 * @returns {Trace}
 */
function legendEntry(key) {
  const mark = find(key, "i", HTMLElement);
  const sign = textOf(mark);
  const symbol = SYMBOLS[sign];
  const color = mark.style.color || mark.style.background.match(/rgba?\([^)]*\)/)?.[0];
  const name = element("p", {}, textOf(key).slice(sign.length).trim()).innerHTML;
  const marker = { symbol, color, size: 8, line: { color, width: symbol === "square" ? 0 : 1.5 } };
  const line = { color, width: 2.5, dash: /[┅╌┄┈⋯]/.test(sign) ? "dot" : "solid" };
  return {
    x: [null],
    y: [null],
    name,
    mode: symbol ? "markers" : "lines",
    marker,
    line,
    showlegend: true,
  };
}

/** @param {StagePlot} plot */
function stageChart(plot) {
  const figure = /** @type {HTMLElement} */ (plot.closest("figure"));
  const heading = find(figure, "figcaption", HTMLElement);
  const title = () => {
    const bare = /** @type {HTMLElement} */ (heading.cloneNode(true));
    for (const key of findAll(bare, ".key:has(i)")) key.remove();
    for (const key of findAll(bare, ".key")) key.prepend(" · ");
    return textOf(bare).replace(" ,", ",") || "Chart";
  };
  const read = () => {
    const { data, layout, handles, painted, unusedSettings = [] } = plot.wholeFigure();
    // On the stage a title and its keys are the legend; a slide also lists what they leave out.
    const headingText = textOf(heading).toLowerCase();
    /** @param {Trace} trace */
    const needsLegend = (trace) =>
      trace.showlegend !== false && !!trace.name && !headingText.includes(trace.name.toLowerCase());
    const colours = data.filter(needsLegend).map((trace) => normalisedColour(trace.line?.color));
    const entries = [...heading.querySelectorAll(".key:has(i)")].map(legendEntry);
    const keys = entries.filter((key) => key.mode !== "lines" || !colours.includes(key.line.color));
    /** @param {Trace} trace */
    const asPainted = (trace) => ({
      ...(!trace.type && { mode: "lines" }),
      ...trace,
      showlegend: needsLegend(trace),
    });
    const knob = { symbol: "circle-open", size: 16, line: { width: 3 } };
    const knobs = handles.map(({ x, y }) => ({
      x: [x],
      y: [y],
      mode: "markers",
      marker: knob,
      showlegend: false,
      inTextColour: true,
    }));
    return {
      data: [...(painted ? data.map(asPainted) : data), ...knobs, ...keys],
      layout: painted || keys.length ? { ...layout, showlegend: true } : layout,
      title: title(),
      caption: textOf(figure.querySelector(".caption"))
        .replace(/\b(Drag|Click|Press)\b[^.]*\.\s*/g, "")
        .trim(),
      height: 0,
      unusedSettings,
    };
  };
  return { title: title(), read };
}

/** @param {PlotElement} plot */
function streamlitChart(plot) {
  const own = plot.layout.title?.text;
  const described = plot.closest("[data-testid=stPlotlyChart]")?.ariaLabel ?? "";
  const title = textOf(parseHtml((own ?? "").replaceAll("<br>", " "))) || described || "Chart";
  const read = () => {
    const { data, layout } = plot;
    const caption =
      described.includes(title) && described.length < title.length + 3 ? "" : described;
    return { data, layout, title, caption, height: plot.clientHeight, unusedSettings: [] };
  };
  return { title, read };
}
