// From a trace's data to pixels, within axes that Plotly has laid out.

/** @import { Layout, Trace } from "../../browser/plotly-types.js" */

/**
 * An axis as a function from data to pixels. It covers `size` pixels from `start`.
 * @typedef {((value: number | null) => number) & { invert: (pixel: number) => number, start: number, size: number }} Scale
 */
/**
 * A trace with its axes, and the pixels of its points.
 * @typedef {{ trace: Trace, x: Scale, y: Scale, px: Float32Array, py: Float32Array }} PlacedTrace
 */

/**
 * A property's value at a point: Plotly takes a list of them, or one for all.
 * @type {(property: any, i: number) => any}
 */
export const valueAt = (property, i) =>
  typeof property === "object" && property !== null ? property[i] : property;

/** @type {(trace: Trace, i: number) => number} */
export const xAt = (trace, i) => (trace.x ? trace.x[i] : (trace.x0 ?? 0) + i * (trace.dx ?? 1));

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/**
 * @param {Layout} layout Plotly's full layout.
 * @param {string} id Such as "x" or "y2".
 * @returns {Scale}
 */
export function axisScale(layout, id) {
  const axis = layout[`${id[0]}axis${id.slice(1)}`];
  const [low, high] = axis.range;
  const log = axis.type === "log";
  const up = id[0] === "y";
  const from = axis._offset + (up ? axis._length : 0);
  const length = up ? -axis._length : axis._length;
  /** @param {number | null} value */
  const scale = (value) => {
    const along = log ? Math.log10(Math.max(value ?? NaN, 1e-300)) : (value ?? NaN);
    return clamp(from + (length * (along - low)) / (high - low), -1e5, 1e5);
  };
  /** @param {number} pixel */
  const invert = (pixel) => {
    const along = low + (high - low) * clamp((pixel - from) / length, 0, 1);
    return log ? 10 ** along : along;
  };
  return Object.assign(scale, { invert, start: axis._offset, size: axis._length });
}

/** @type {(trace: Trace, layout: Layout) => PlacedTrace} */
export function placeTrace(trace, layout) {
  const x = axisScale(layout, trace.xaxis ?? "x");
  const y = axisScale(layout, trace.yaxis ?? "y");
  const count = trace.type === "heatmap" ? 0 : (trace.y?.length ?? 0);
  const px = new Float32Array(count);
  const py = new Float32Array(count);
  for (let i = 0; i < count; i++) {
    px[i] = x(xAt(trace, i));
    py[i] = y(trace.base ? valueAt(trace.base, i) + trace.y[i] : trace.y[i]);
  }
  return { trace, x, y, px, py };
}

/**
 * A trace part of the way from its last places to its new ones, if its points are the same ones.
 * @type {(from: PlacedTrace | undefined, to: PlacedTrace, share: number) => PlacedTrace}
 */
export function interpolate(from, to, share) {
  if (from?.px.length !== to.px.length || from.trace.name !== to.trace.name) return to;
  const edge = to.y.start + to.y.size + 2;
  /** @param {number} value */
  const inView = (value) => Math.min(value, edge);
  const px = to.px.map((value, i) => from.px[i] + (value - from.px[i]) * share);
  const py = to.py.map(
    (value, i) => inView(from.py[i]) + (inView(value) - inView(from.py[i])) * share,
  );
  return { ...to, px, py };
}
