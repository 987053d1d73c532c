// Draws Plotly traces on a canvas, within axes that Plotly has laid out. It knows:
//   all      x, y (or x0, dx), xaxis, yaxis, opacity, hovertemplate, hovertext, hoverinfo "skip"
//   scatter  mode; line color, width, dash, shape "hv"; fill "toself", "tozeroy", "tonexty";
//            marker color, size, symbol, line; text, textposition, textfont color and size
//   bar      upright, overlaid: width, base, marker color
//   heatmap  z by rows, x and y at the cells' centres, zmin, zmax, a colorscale of #RRGGBB
// A marker's color, size and symbol, and a text's color, may be lists.

import { parseHtml } from "../../browser/dom.js";
import { paintMarkers } from "./markers.js";
import { clamp, valueAt, xAt } from "./pixels.js";

/** @import { PlacedTrace, Scale } from "./pixels.js" */
/** @import { SizedTheme } from "./theme.js" */
/** @typedef {(context: CanvasRenderingContext2D, item: PlacedTrace, theme: SizedTheme) => void} Painter */

/** @type {Record<string, number[]>} */
const DASHES = { dot: [2, 3], dash: [7, 5], dashdot: [7, 3, 2, 3] };
/** @type {Record<string, number>} */
const DIRECTIONS = { left: -1, right: 1, top: -1, bottom: 1 };

/** @type {(canvas: HTMLCanvasElement, traces: PlacedTrace[], theme: SizedTheme) => void} */
export function paint(canvas, traces, theme) {
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const ratio = canvas.width / theme.width;
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, theme.width, theme.height);
  traces.forEach((item, i) => {
    const { trace, x, y } = item;
    context.save();
    context.beginPath();
    context.rect(x.start, y.start, x.size, y.size);
    context.clip();
    context.globalAlpha = trace.opacity ?? 1;
    context.lineJoin = "bevel";
    if (trace.type === "heatmap") paintCells(context, item);
    else if (trace.type === "bar") paintBars(context, item);
    else {
      const mode = trace.mode ?? "lines";
      if (trace.fill) paintFill(context, item, traces[i - 1]);
      if (mode.includes("lines")) paintLine(context, item, theme);
      if (mode.includes("markers")) paintMarkers(context, item, theme);
      if (mode.includes("text")) paintTexts(context, item, theme);
    }
    context.restore();
  });
}

/** @type {(context: CanvasRenderingContext2D, item: PlacedTrace) => void} */
function tracePath(context, { trace, px, py }) {
  context.beginPath();
  let inSegment = false;
  for (let i = 0; i < px.length; i++) {
    if (Number.isNaN(px[i] + py[i])) inSegment = false;
    else if (!inSegment) {
      context.moveTo(px[i], py[i]);
      inSegment = true;
    } else {
      if (trace.line?.shape === "hv") context.lineTo(px[i], py[i - 1]);
      context.lineTo(px[i], py[i]);
    }
  }
}

/** @type {(context: CanvasRenderingContext2D, item: PlacedTrace, before: PlacedTrace) => void} */
function paintFill(context, item, before) {
  const { trace, px, y } = item;
  tracePath(context, item);
  if (trace.fill === "tozeroy") {
    context.lineTo(px[px.length - 1], y(0));
    context.lineTo(px[0], y(0));
  }
  if (trace.fill === "tonexty") {
    for (let i = before.px.length; i--; ) context.lineTo(before.px[i], before.py[i]);
  }
  context.fillStyle = trace.fillcolor;
  context.fill("evenodd");
}

/** @type {Painter} */
function paintLine(context, item, { scale }) {
  const { color, width = 2, dash = "solid" } = item.trace.line ?? {};
  if (!width) return;
  const dashes = DASHES[dash] ?? dash.split(",").map(parseFloat).filter(Boolean);
  tracePath(context, item);
  context.setLineDash(dashes.map((length) => length * scale));
  Object.assign(context, { strokeStyle: color, lineWidth: width * scale });
  context.stroke();
  context.setLineDash([]);
}

/** @type {Painter} */
function paintTexts(context, { trace, px, py }, { scale, font, textColour, background }) {
  const gap =
    ((trace.mode.includes("markers") ? (valueAt(trace.marker?.size, 0) ?? 6) / 2 : 0) + 3) * scale;
  context.font = `${(trace.textfont?.size ?? 12) * scale}px ${font}`;
  Object.assign(context, { strokeStyle: background, lineWidth: 2.5 * scale, lineJoin: "round" });
  for (let i = 0; i < px.length; i++) {
    const [vertical, horizontal] = (valueAt(trace.textposition, i) ?? "middle center").split(" ");
    const right = DIRECTIONS[horizontal] ?? 0;
    const below = DIRECTIONS[vertical] ?? 0;
    context.textAlign = /** @type {const} */ (["right", "center", "left"])[right + 1];
    context.textBaseline = /** @type {const} */ (["bottom", "middle", "top"])[below + 1];
    context.fillStyle = valueAt(trace.textfont?.color, i) ?? textColour;
    const x = px[i] + gap * right;
    const y = py[i] + 0.6 * gap * below;
    const text = plainText(valueAt(trace.text, i));
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }
}

/** @type {(context: CanvasRenderingContext2D, item: PlacedTrace) => void} */
function paintBars(context, { trace, x, y, px, py }) {
  const spacing = trace.y.length > 1 ? Math.abs(xAt(trace, 1) - xAt(trace, 0)) : 1;
  const width = Math.max(Math.abs(x(trace.width ?? 0.8 * spacing) - x(0)), 0.7);
  for (let i = 0; i < px.length; i++) {
    const foot = Math.min(y(valueAt(trace.base, i) ?? 0), y.start + y.size);
    if (px[i] > x.start + x.size + width || Math.min(py[i], foot) >= y.start + y.size) continue;
    context.fillStyle = valueAt(trace.marker?.color, i);
    context.fillRect(px[i] - width / 2, py[i], width, foot - py[i]);
  }
}

/** @type {(centres: ArrayLike<number>, scale: Scale) => number[]} */
function cellEdges(centres, scale) {
  const at = Array.from(centres, scale);
  const last = at.length - 1;
  if (!last) return [scale.start, scale.start + scale.size];
  const inner = at.slice(1).map((value, i) => (value + at[i]) / 2);
  return [2 * at[0] - inner[0], ...inner, 2 * at[last] - inner[last - 1]].map(Math.round);
}

/** @type {(context: CanvasRenderingContext2D, item: PlacedTrace) => void} */
function paintCells(context, { trace, x, y }) {
  const { z, zmin, zmax, colorscale } =
    /** @type {{ z: number[][], zmin: number, zmax: number, colorscale: [number, string][] }} */ (
      trace
    );
  const across = cellEdges(trace.x, x);
  const up = cellEdges(trace.y, y);
  z.forEach((row, j) => {
    row.forEach((value, i) => {
      if (!Number.isFinite(value)) return;
      const share = clamp((value - zmin) / (zmax - zmin || 1), 0, 1);
      const k = Math.max(
        colorscale.findIndex(([stop]) => stop >= share),
        1,
      );
      const [[from, a], [to, b]] = [colorscale[k - 1], colorscale[k]];
      const mix = (share - from) / (to - from || 1);
      /** @param {number} at */
      const channel = (at) =>
        parseInt(a.slice(at, at + 2), 16) * (1 - mix) + parseInt(b.slice(at, at + 2), 16) * mix;
      context.fillStyle = `rgb(${[1, 3, 5].map(channel)})`;
      context.fillRect(across[i], up[j], across[i + 1] - across[i], up[j + 1] - up[j]);
    });
  });
}

/**
 * One of Plotly's texts, which are a little HTML, without its tags.
 * @param {unknown} html
 */
export function plainText(html) {
  const text = String(html ?? "");
  if (!/[<&]/.test(text)) return text;
  return parseHtml(text.replace(/<extra>.*<\/extra>/, "").replaceAll("<br>", "\n")).textContent;
}
