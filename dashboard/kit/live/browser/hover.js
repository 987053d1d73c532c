// The text of the tooltip over a painted chart.

import { plainText } from "./paint.js";
import { valueAt, xAt } from "./pixels.js";

/** @import { PlacedTrace } from "./pixels.js" */

const REACH_PIXELS = 24;

/** @param {unknown} value */
const format = (value) =>
  String(
    typeof value !== "number" || Number.isInteger(value) ? value : Number(value.toPrecision(4)),
  );

/**
 * What to say of the point nearest to a pixel, if any is near.
 * @type {(traces: PlacedTrace[], left: number, top: number) => string}
 */
export function hoverText(traces, left, top) {
  let nearest = null;
  let least = REACH_PIXELS;
  for (const { trace, px, py } of traces) {
    if (trace.hoverinfo === "skip") continue;
    const verticalWeight = trace.type === "bar" || trace.hovertext ? 0.05 : 1;
    for (let i = 0; i < px.length; i++) {
      const distance = Math.hypot(px[i] - left, verticalWeight * (py[i] - top));
      if (distance <= least) [nearest, least] = [{ trace, i }, distance];
    }
  }
  if (!nearest) return "";
  const { trace, i } = nearest;
  /** @type {Record<string, unknown>} */
  const fields = { x: xAt(trace, i), y: trace.y[i], customdata: valueAt(trace.customdata, i) };
  const usual = `${trace.name ? `${trace.name}: ` : ""}%{y} at %{x}`;
  /** @type {string} */
  const template = valueAt(trace.hovertext, i) ?? trace.hovertemplate ?? usual;
  return plainText(template.replace(/%\{(\w+)[^}]*\}/g, (_, name) => format(fields[name])));
}
