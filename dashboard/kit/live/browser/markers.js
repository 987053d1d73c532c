// Draws Plotly's marker symbols on a canvas. A name that is not listed here is drawn as a circle.

import { valueAt } from "./pixels.js";

/**
 * Corners around the origin, with `radii` in rotation, from `turn` of a circle past the top.
 * @type {(count: number, turn: number, radii: number[]) => number[][]}
 */
const regularPolygon = (count, turn, radii) =>
  Array.from({ length: count }, (_, i) => {
    const angle = 2 * Math.PI * (turn + i / count);
    const radius = radii[i % radii.length];
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  });

/** @type {Record<string, number[][]>} */
const POLYGONS = {
  square: regularPolygon(4, 1 / 8, [1.35]),
  diamond: regularPolygon(4, 0, [1.3]),
  "triangle-up": regularPolygon(3, 0, [1.25]),
  "triangle-down": regularPolygon(3, 1 / 2, [1.25]),
  "triangle-right": regularPolygon(3, 1 / 4, [1.25]),
  "triangle-left": regularPolygon(3, 3 / 4, [1.25]),
  "diamond-tall": regularPolygon(4, 0, [1.4, 0.7]),
  "diamond-wide": regularPolygon(4, 0, [0.7, 1.4]),
  hourglass: [
    [-1, -1],
    [1, -1],
    [-1, 1],
    [1, 1],
  ],
  bowtie: [
    [-1, -1],
    [-1, 1],
    [1, -1],
    [1, 1],
  ],
  hexagram: regularPolygon(12, 0, [1.3, 0.75]),
  octagon: regularPolygon(8, 1 / 16, [1.1]),
  pentagon: regularPolygon(5, 0, [1.1]),
  hexagon: regularPolygon(6, 0, [1.1]),
  star: regularPolygon(10, 0, [1.4, 0.56]),
};

/**
 * Lines through the centre, each given by one end.
 * @type {Record<string, number[][]>}
 */
const STROKES = {
  "x-thin": [
    [1, 1],
    [1, -1],
  ],
  "cross-thin": [
    [1.4, 0],
    [0, 1.4],
  ],
  "line-ns": [[0, 1.4]],
};

/** @type {(context: CanvasRenderingContext2D, shape: string, x: number, y: number, radius: number) => void} */
function addShape(context, shape, x, y, radius) {
  if (STROKES[shape]) {
    for (const [a, b] of STROKES[shape]) {
      context.moveTo(x - a * radius, y - b * radius);
      context.lineTo(x + a * radius, y + b * radius);
    }
  } else if (POLYGONS[shape]) {
    POLYGONS[shape].forEach(([a, b], k) => {
      context[k ? "lineTo" : "moveTo"](x + a * radius, y + b * radius);
    });
    context.closePath();
  } else {
    context.moveTo(x + radius, y);
    context.arc(x, y, radius, 0, 2 * Math.PI);
  }
}

/** @type {import("./paint.js").Painter} */
export function paintMarkers(context, { trace: { marker = {} }, px, py }, { scale }) {
  // Markers of one colour and symbol are drawn as one path, which is much quicker.
  const allAlike = ["color", "symbol"].every((name) => typeof marker[name] !== "object");
  context.beginPath();
  for (let i = 0; i < px.length; i++) {
    const symbol = valueAt(marker.symbol, i) ?? "circle";
    const shape = symbol.replace("-open", "");
    addShape(context, shape, px[i], py[i], ((valueAt(marker.size, i) ?? 6) * scale) / 2);
    if (allAlike && i < px.length - 1) continue;
    const open = symbol !== shape;
    const color = valueAt(marker.color, i);
    const edge = marker.line?.width ?? (open ? 1 : 0);
    if (!open && !STROKES[shape]) {
      context.fillStyle = color;
      context.fill();
    }
    context.strokeStyle = open ? color : (marker.line?.color ?? color);
    context.lineWidth = edge * scale;
    if (edge) context.stroke();
    context.beginPath();
  }
}
