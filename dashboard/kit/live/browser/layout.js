// Fits a chart's Plotly layout to the page: the size of its type, and its theme.

/** @import { Layout } from "../../browser/plotly-types.js" */
/** @import { SizedTheme } from "./theme.js" */
/** @import { ChartInfo } from "./types.js" */

const GRID = "rgba(128,136,147,0.16)";

/**
 * Return a copy of a layout or of traces, with type, strokes and margins scaled.
 * @param {any} value
 * @param {number} scale
 * @param {string} key The name under which `value` is held.
 * @returns {any}
 */
export function scaled(value, scale, key = "") {
  if (value === null || typeof value !== "object" || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map((item) => scaled(item, scale, key));
  /** @param {string} name */
  const isSize = (name) =>
    key === "margin" ||
    name === "standoff" ||
    (name === "size" && /font|marker/.test(key)) ||
    (name === "width" && key === "line");
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [
      name,
      typeof item === "number" && isSize(name) ? item * scale : scaled(item, scale, name),
    ]),
  );
}

/**
 * @param {Layout} given
 * @param {ChartInfo} chart
 * @param {SizedTheme} theme
 * @returns {Layout}
 */
export function themedLayout(given, { painted, handles }, theme) {
  const { scale, font, textColour, background, width, height, isTouch } = theme;
  const lines = { gridcolor: GRID, zerolinecolor: "rgba(128,136,147,0.4)" };
  const axis = { ...lines, automargin: true, ...(isTouch && { fixedrange: true }) };
  const wall = { ...lines, showbackground: false };
  const transparent = "rgba(0,0,0,0)";
  const template = {
    layout: {
      font: { family: font, color: textColour, size: 12 * scale },
      paper_bgcolor: transparent,
      plot_bgcolor: transparent,
      hoverlabel: { bgcolor: background },
      xaxis: { ...axis, showgrid: false, zeroline: false, showline: true, linecolor: GRID },
      yaxis: axis,
      scene: { xaxis: wall, yaxis: wall, zaxis: wall },
    },
  };
  // A finger on a chart scrolls the page; a mouse on a chart with handles moves them.
  const noZoom = (isTouch || handles.length > 0) && { dragmode: false };
  const axesOnly = painted && { hovermode: false, showlegend: false };
  return { ...scaled(given, scale), ...noZoom, ...axesOnly, template, width, height };
}
