// One chart as a slide: its title, Plotly's drawing of it, and its settings beneath.

import { element } from "../../kit/browser/dom.js";

/** @import { Figure, Plotly, Trace } from "../../kit/browser/plotly-types.js" */

const SLIDE = { width: 1920, height: 1080 };
// An image cannot load the page's font, and these are on every computer that will show it.
const SLIDE_FONT = "Arial, Helvetica, 'Liberation Sans', sans-serif";
const LIGHT = { background: "#FFFFFF", textColour: "#1C2430", footerColour: "#525B68" };
const DARK = {
  background: "#0F1319",
  textColour: "#E9EDF2",
  footerColour: "#AEB6C2",
  truth: "rgba(205,212,221,0.75)",
};
const TRUTH = /^rgba\(128, ?136, ?147, ?0\.[58]\)$/; // the charts' grey for it, which is lost on black

/** @type {(name: string, attributes: Record<string, string | number>, ...children: (Node | string)[]) => Element} */
function svgElement(name, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  // XML has no way to write a control character.
  made.append(
    ...children.map((child) =>
      typeof child === "string" ? child.replace(/\p{Cc}/gu, " ") : child,
    ),
  );
  return made;
}

/** @type {CanvasRenderingContext2D | undefined} */
let measuringContext;

/** @type {(text: string, size: number, weight?: string) => number} */
function textWidth(text, size, weight = "normal") {
  measuringContext ??= /** @type {CanvasRenderingContext2D} */ (element("canvas").getContext("2d"));
  measuringContext.font = `${weight} ${size}px ${SLIDE_FONT}`;
  return measuringContext.measureText(text).width;
}

/**
 * Break text into lines: between settings if it can, else between words, else anywhere.
 * @type {(text: string, width: number, size: number, weight?: string) => string[]}
 */
function wrapped(text, width, size, weight) {
  /** @param {string} part */
  const fitsLine = (part) => textWidth(part, size, weight) <= width;
  /** @param {string} part */
  const splitWords = (part) =>
    part.split(/(?<= )/).flatMap((word) => (fitsLine(word) ? word : [...word]));
  const lines = [""];
  for (const piece of text
    .split(/(?<= · {2})/)
    .flatMap((part) => (fitsLine(part) ? part : splitWords(part)))) {
    if (fitsLine(lines[lines.length - 1] + piece)) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  return lines.map((line) => line.replace(/\s+·\s+$/, ""));
}

/**
 * The figure in the slide's colours rather than the screen's, with room for every label.
 * @type {(figure: Figure, colours: typeof LIGHT & { truth?: string }) => Figure}
 */
function restyled({ data, layout }, { textColour, background, truth }) {
  const lines = { gridcolor: "rgba(128,136,147,0.2)", zerolinecolor: "rgba(128,136,147,0.45)" };
  const axis = { ...lines, automargin: true };
  const wall = { ...lines, showbackground: false };
  const {
    template,
    title,
    font,
    width,
    height,
    margin,
    legend,
    paper_bgcolor,
    plot_bgcolor,
    ...rest
  } = layout;
  const theme = {
    font: { family: SLIDE_FONT, color: textColour, size: 12 },
    paper_bgcolor: background,
    plot_bgcolor: background,
    colorway: template?.layout?.colorway,
    colorscale: template?.layout?.colorscale,
    xaxis: {
      ...axis,
      showgrid: false,
      zeroline: false,
      showline: true,
      linecolor: lines.gridcolor,
    },
    yaxis: axis,
    scene: { xaxis: wall, yaxis: wall, zaxis: wall },
  };
  // A named axis is hidden on the screen only for want of room.
  for (const [name, part] of Object.entries(rest)) {
    if (/^[xy]axis/.test(name) && part.title?.text) rest[name] = { ...part, visible: true };
  }
  const edges = ["l", "r", "t", "b"].map((side) => [side, Math.max(margin?.[side] ?? 0, 12)]);
  /** @param {Trace} trace */
  const withTextColour = (trace) =>
    trace.inTextColour ? { ...trace, marker: { ...trace.marker, color: textColour } } : trace;
  /** @param {Trace} trace */
  const withTruthColour = (trace) => {
    const grey = ["marker", "line"].filter((part) => truth && TRUTH.test(trace[part]?.color));
    return {
      ...trace,
      ...Object.fromEntries(grey.map((part) => [part, { ...trace[part], color: truth }])),
    };
  };
  return {
    data: data.map(({ selectedpoints, ...trace }) => withTruthColour(withTextColour(trace))),
    layout: {
      ...rest,
      template: { layout: theme },
      margin: {
        ...Object.fromEntries(edges),
        ...(title?.text && { t: Math.max((margin?.t ?? 0) - 22, 12) }),
        pad: 2,
      },
      legend: legend ?? {
        orientation: "h",
        x: 0,
        y: 1.01,
        yanchor: "bottom",
        traceorder: "normal",
      },
    },
  };
}

/**
 * Return the slide as an SVG file. `footer` is a list of paragraphs.
 * @param {Plotly} Plotly
 * @param {import("./page-charts.js").TitledFigure} figure
 * @param {string[]} footer
 * @param {boolean} dark
 */
export async function slideSvg(Plotly, figure, footer, dark) {
  const colours = dark ? DARK : LIGHT;
  // The fewer its units, the larger its type; but a tall chart needs the room that it had.
  const height = Math.min(Math.max(figure.height + 90, 450), 810);
  const width = (height * SLIDE.width) / SLIDE.height;
  const edge = 20;
  const room = width - 2 * edge;
  /** @type {Element[]} */
  const parts = [];
  /** @type {(x: number, y: number, size: number, fill: string, text: string, weight?: string) => unknown} */
  const write = (x, y, size, fill, text, weight = "normal") =>
    parts.push(
      svgElement(
        "text",
        { x, y, fill, "font-size": size, "font-weight": weight, "xml:space": "preserve" },
        text,
      ),
    );

  let top = 12;
  for (const line of wrapped(figure.title, room, 18, "bold")) {
    top += 22;
    write(edge, top, 18, colours.textColour, line, "bold");
  }
  top += 8;

  /** @param {number} size */
  const footerLines = (size) => footer.flatMap((text) => wrapped(text, room, size));
  let size = 10.5;
  while (size > 5 && footerLines(size).length * size > height / 6) size -= 0.5;
  const lines = footerLines(size);
  const bottom = height - 12 - lines.length * 1.3 * size;
  lines.forEach((line, i) => {
    write(edge, bottom + (i + 1) * 1.3 * size, size, colours.footerColour, line);
  });

  const box = { width: Math.floor(room), height: Math.floor(bottom - top - 2) };
  const text = await Plotly.toImage(restyled(figure, colours), {
    format: "svg",
    imageDataOnly: true,
    ...box,
  });
  const chart = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  const svg = svgElement(
    "svg",
    { ...SLIDE, viewBox: `0 0 ${width} ${height}`, "font-family": SLIDE_FONT, role: "img" },
    svgElement("title", {}, figure.title),
    svgElement("rect", { width, height, fill: colours.background }),
    // A group, since programs for slides make little of one SVG inside another.
    svgElement("g", { transform: `translate(${edge} ${top})` }, ...chart.childNodes),
    ...parts,
  );
  return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
}

/**
 * @param {Blob} svg
 * @returns {Promise<Blob>}
 */
export async function toPng(svg) {
  const image = element("img", { src: URL.createObjectURL(svg) });
  const canvas = element("canvas", SLIDE);
  await image.decode();
  canvas.getContext("2d")?.drawImage(image, 0, 0, SLIDE.width, SLIDE.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) =>
    canvas.toBlob((png) => resolve(/** @type {Blob} */ (png)), "image/png"),
  );
}
