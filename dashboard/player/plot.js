// A few SVG helpers. The page's Plotly is too slow to redraw nine charts a frame.

const LEFT = 56, RIGHT = 10, TOP = 8, BOTTOM = 34;

function add(parent, tag, attributes, text) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(node);
}

function scale([low, high], [from, to]) {
  return (value) => from + ((value - low) / (high - low || 1)) * (to - from);
}

function ticks([low, high], count, least = 0) {
  const rough = Math.max((high - low) / count || 1, least);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step), last = Math.floor(high / step);
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

function plain(value) {
  const size = Math.abs(value);
  if (size && (size < 1e-3 || size >= 1e7)) return value.toExponential(1).replace(".0", "");
  return String(Number(value.toPrecision(7))).replace("-", "−");
}

function polyline(count, x, y) {
  let path = "";
  for (let i = 0; i < count; i++) path += `${i ? "L" : "M"}${x(i).toFixed(1)} ${y(i).toFixed(1)}`;
  return path;
}

// Empties `svg`, draws two named axes, and returns their scales. Values off the top or the
// bottom are held at the edge, so that a diverging run stays in its frame.
function axes(svg, across, up) {
  svg.replaceChildren();
  const right = svg.clientWidth - RIGHT, bottom = svg.clientHeight - BOTTOM;
  const x = scale(across.range, [LEFT, right]);
  const free = scale(up.range, [bottom, TOP]);
  const y = (value) => Math.min(Math.max(free(value), TOP), bottom);
  for (const [value, label] of up.ticks) {
    add(svg, "path", { class: "grid", d: `M${LEFT} ${y(value)}H${right}` });
    add(svg, "text", { x: LEFT - 5, y: y(value) + 4, "text-anchor": "end" }, label);
  }
  for (const value of ticks(across.range, (right - LEFT) / 60, across.least)) {
    const anchor = x(value) > right - 8 ? "end" : "middle";
    add(svg, "text", { x: x(value), y: bottom + 14, "text-anchor": anchor }, plain(value));
  }
  add(svg, "text", { x: (LEFT + right) / 2, y: bottom + 29, "text-anchor": "middle" }, across.title);
  const turned = `translate(11 ${(TOP + bottom) / 2}) rotate(-90)`;
  add(svg, "text", { transform: turned, "text-anchor": "middle" }, up.title);
  return { x, y, right };
}
