// Draws Plotly traces on a canvas, within axes that Plotly has laid out. It knows:
//   all      x, y (or x0, dx), xaxis, yaxis, opacity, hovertemplate, hovertext, hoverinfo "skip"
//   scatter  mode; line color, width, dash, shape "hv"; fill "toself", "tozeroy", "tonexty";
//            marker color, size, symbol, line; text, textposition, textfont color and size
//   bar      upright, overlaid: width, base, marker color
//   heatmap  z by rows, x and y at the cells' centres, zmin, zmax, a colorscale of #RRGGBB
// A marker's color, size and symbol, and a text's color, may be lists.

const DASHES = { dot: [2, 3], dash: [7, 5], dashdot: [7, 3, 2, 3] };
const pick = (value, i) => (typeof value === "object" && value !== null ? value[i] : value);
const xOf = (trace, i) => (trace.x ? trace.x[i] : (trace.x0 ?? 0) + i * (trace.dx ?? 1));

// An axis as a function from data to pixels, with its inverse as `.value`.
function scaleOf(layout, id) {
  const axis = layout[`${id[0]}axis${id.slice(1)}`];
  const [low, high] = axis.range, log = axis.type === "log", up = id[0] === "y";
  const from = axis._offset + (up ? axis._length : 0), length = up ? -axis._length : axis._length;
  const scale = (value) => {
    const along = log ? Math.log10(Math.max(value ?? NaN, 1e-300)) : (value ?? NaN);
    return Math.min(Math.max(from + (length * (along - low)) / (high - low), -1e5), 1e5);
  };
  scale.value = (pixel) => {
    const along = low + (high - low) * Math.min(Math.max((pixel - from) / length, 0), 1);
    return log ? 10 ** along : along;
  };
  return Object.assign(scale, { start: axis._offset, size: axis._length });
}

// Where each point of a trace lies, in pixels.
function placed(trace, layout) {
  const x = scaleOf(layout, trace.xaxis ?? "x"), y = scaleOf(layout, trace.yaxis ?? "y");
  const count = trace.type === "heatmap" ? 0 : (trace.y?.length ?? 0);
  const px = new Float32Array(count), py = new Float32Array(count);
  for (let i = 0; i < count; i++) {
    px[i] = x(xOf(trace, i));
    py[i] = y(trace.base ? pick(trace.base, i) + trace.y[i] : trace.y[i]);
  }
  return { trace, x, y, px, py };
}

function paint(canvas, drawn, look) {
  const pen = canvas.getContext("2d"), ratio = canvas.width / look.width;
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, look.width, look.height);
  drawn.forEach((item, i) => {
    const { trace, x, y } = item;
    pen.save();
    pen.beginPath();
    pen.rect(x.start, y.start, x.size, y.size);
    pen.clip();
    pen.globalAlpha = trace.opacity ?? 1;
    pen.lineJoin = "bevel";
    if (trace.type === "heatmap") paintCells(pen, item);
    else if (trace.type === "bar") paintBars(pen, item);
    else {
      const mode = trace.mode ?? "lines";
      if (trace.fill) paintFill(pen, item, drawn[i - 1]);
      if (mode.includes("lines")) paintLine(pen, item, look);
      if (mode.includes("markers")) paintMarkers(pen, item, look);
      if (mode.includes("text")) paintTexts(pen, item, look);
    }
    pen.restore();
  });
}

function outline(pen, { trace, px, py }) {
  pen.beginPath();
  let down = false;
  for (let i = 0; i < px.length; i++) {
    if (Number.isNaN(px[i] + py[i])) down = false;
    else if (!down) pen.moveTo(px[i], py[i]), (down = true);
    else {
      if (trace.line?.shape === "hv") pen.lineTo(px[i], py[i - 1]);
      pen.lineTo(px[i], py[i]);
    }
  }
}

function paintFill(pen, item, before) {
  const { trace, px, y } = item;
  outline(pen, item);
  if (trace.fill === "tozeroy") pen.lineTo(px.at(-1), y(0)), pen.lineTo(px[0], y(0));
  if (trace.fill === "tonexty") {
    for (let i = before.px.length; i--; ) pen.lineTo(before.px[i], before.py[i]);
  }
  pen.fillStyle = trace.fillcolor;
  pen.fill("evenodd");
}

function paintLine(pen, item, { scale }) {
  const { color, width = 2, dash = "solid" } = item.trace.line ?? {};
  if (!width) return;
  const dashes = DASHES[dash] ?? dash.split(",").map(parseFloat).filter(Boolean);
  outline(pen, item);
  pen.setLineDash(dashes.map((length) => length * scale));
  Object.assign(pen, { strokeStyle: color, lineWidth: width * scale });
  pen.stroke();
  pen.setLineDash([]);
}

const corners = (count, turn, radii) =>
  Array.from({ length: count }, (_, i) => {
    const angle = 2 * Math.PI * (turn + i / count), radius = radii[i % radii.length];
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  });
const POLYGONS = {
  square: corners(4, 1 / 8, [1.35]),
  diamond: corners(4, 0, [1.3]),
  "triangle-up": corners(3, 0, [1.25]),
  "triangle-down": corners(3, 1 / 2, [1.25]),
  "triangle-right": corners(3, 1 / 4, [1.25]),
  "triangle-left": corners(3, 3 / 4, [1.25]),
  "diamond-tall": corners(4, 0, [1.4, 0.7]),
  "diamond-wide": corners(4, 0, [0.7, 1.4]),
  hourglass: [[-1, -1], [1, -1], [-1, 1], [1, 1]],
  hexagram: corners(12, 0, [1.3, 0.75]),
  octagon: corners(8, 1 / 16, [1.1]),
  pentagon: corners(5, 0, [1.1]),
  hexagon: corners(6, 0, [1.1]),
  star: corners(10, 0, [1.4, 0.56]),
};
const STROKES = {
  "x-thin": [[1, 1], [1, -1]],
  "cross-thin": [[1.4, 0], [0, 1.4]],
  "line-ns": [[0, 1.4]],
};

function paintMarkers(pen, { trace: { marker = {} }, px, py }, { scale }) {
  const alike = ["color", "symbol"].every((name) => typeof marker[name] !== "object");
  pen.beginPath();
  for (let i = 0; i < px.length; i++) {
    const symbol = pick(marker.symbol, i) ?? "circle", shape = symbol.replace("-open", "");
    const [x, y, r] = [px[i], py[i], ((pick(marker.size, i) ?? 6) * scale) / 2];
    if (STROKES[shape]) {
      for (const [a, b] of STROKES[shape]) pen.moveTo(x - a * r, y - b * r), pen.lineTo(x + a * r, y + b * r);
    } else if (POLYGONS[shape]) {
      POLYGONS[shape].forEach(([a, b], k) => pen[k ? "lineTo" : "moveTo"](x + a * r, y + b * r));
      pen.closePath();
    } else pen.moveTo(x + r, y), pen.arc(x, y, r, 0, 2 * Math.PI);
    if (alike && i < px.length - 1) continue;
    const open = symbol !== shape, color = pick(marker.color, i);
    const edge = marker.line?.width ?? (open ? 1 : 0);
    if (!open && !STROKES[shape]) (pen.fillStyle = color), pen.fill();
    Object.assign(pen, { strokeStyle: open ? color : (marker.line?.color ?? color), lineWidth: edge * scale });
    if (edge) pen.stroke();
    pen.beginPath();
  }
}

function paintTexts(pen, { trace, px, py }, { scale, font, ink, paper }) {
  const gap = ((trace.mode.includes("markers") ? (pick(trace.marker?.size, 0) ?? 6) / 2 : 0) + 3) * scale;
  pen.font = `${(trace.textfont?.size ?? 12) * scale}px ${font}`;
  Object.assign(pen, { strokeStyle: paper, lineWidth: 2.5 * scale, lineJoin: "round" });
  for (let i = 0; i < px.length; i++) {
    const [up, side] = (pick(trace.textposition, i) ?? "middle center").split(" ");
    pen.textAlign = { left: "right", right: "left" }[side] ?? "center";
    pen.textBaseline = { top: "bottom", bottom: "top" }[up] ?? "middle";
    pen.fillStyle = pick(trace.textfont?.color, i) ?? ink;
    const x = px[i] + gap * ({ left: -1, right: 1 }[side] ?? 0);
    const y = py[i] + 0.6 * gap * ({ top: -1, bottom: 1 }[up] ?? 0);
    const text = plainText(pick(trace.text, i));
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }
}

function paintBars(pen, { trace, x, y, px, py }) {
  const spacing = trace.y.length > 1 ? Math.abs(xOf(trace, 1) - xOf(trace, 0)) : 1;
  const width = Math.max(Math.abs(x(trace.width ?? 0.8 * spacing) - x(0)), 0.7);
  for (let i = 0; i < px.length; i++) {
    const foot = Math.min(y(pick(trace.base, i) ?? 0), y.start + y.size);
    if (px[i] > x.start + x.size + width || Math.min(py[i], foot) >= y.start + y.size) continue;
    pen.fillStyle = pick(trace.marker?.color, i);
    pen.fillRect(px[i] - width / 2, py[i], width, foot - py[i]);
  }
}

function cellEdges(centres, scale) {
  const at = Array.from(centres, scale), last = at.length - 1;
  if (!last) return [scale.start, scale.start + scale.size];
  const inner = at.slice(1).map((value, i) => (value + at[i]) / 2);
  return [2 * at[0] - inner[0], ...inner, 2 * at[last] - inner.at(-1)].map(Math.round);
}

function paintCells(pen, { trace: { z, zmin, zmax, colorscale, ...trace }, x, y }) {
  const across = cellEdges(trace.x, x), up = cellEdges(trace.y, y);
  z.forEach((row, j) =>
    row.forEach((value, i) => {
      if (!Number.isFinite(value)) return;
      const share = Math.min(Math.max((value - zmin) / (zmax - zmin || 1), 0), 1);
      const k = Math.max(colorscale.findIndex(([stop]) => stop >= share), 1);
      const [[from, a], [to, b]] = [colorscale[k - 1], colorscale[k]];
      const mix = (share - from) / (to - from || 1);
      const channel = (at) => parseInt(a.substr(at, 2), 16) * (1 - mix) + parseInt(b.substr(at, 2), 16) * mix;
      pen.fillStyle = `rgb(${[1, 3, 5].map(channel)})`;
      pen.fillRect(across[i], up[j], across[i + 1] - across[i], up[j + 1] - up[j]);
    }),
  );
}

// Plotly's texts are a little HTML. The reader here is a template, which runs and loads nothing.
function plainText(html) {
  const text = String(html ?? "");
  if (!/[<&]/.test(text)) return text;
  const template = document.createElement("template");
  template.innerHTML = text.replace(/<extra>.*<\/extra>/, "").replaceAll("<br>", "\n");
  return template.content.textContent;
}

// What to say of the point nearest to a pixel, if any is near.
function hoverText(drawn, left, top) {
  let best = null, least = 24;
  for (const { trace, px, py } of drawn) {
    if (trace.hoverinfo === "skip") continue;
    const upright = trace.type === "bar" || trace.hovertext ? 0.05 : 1;
    px.forEach((x, i) => {
      const distance = Math.hypot(x - left, upright * (py[i] - top));
      if (distance <= least) [best, least] = [{ trace, i }, distance];
    });
  }
  if (!best) return "";
  const { trace, i } = best;
  const fields = { x: xOf(trace, i), y: trace.y[i], customdata: pick(trace.customdata, i) };
  const usual = `${trace.name ? `${trace.name}: ` : ""}%{y} at %{x}`;
  const template = pick(trace.hovertext, i) ?? trace.hovertemplate ?? usual;
  const written = (value) =>
    typeof value !== "number" || Number.isInteger(value) ? value : Number(value.toPrecision(4));
  return plainText(template.replace(/%\{(\w+)[^}]*\}/g, (_, name) => written(fields[name])));
}
