// The dialog that saves figures: it finds the page's charts, and hands each to `slide.js`.

// Each chart on the screen, as its title and a function that gives all of it as it then is.
function pageCharts() {
  const shown = [...document.querySelectorAll(".js-plotly-plot")].filter((plot) => plot.getClientRects().length && plot.data);
  return shown.map((plot) => (plot.wholeFigure ? stageChart(plot) : streamlitChart(plot)));
}

const SYMBOLS = { "×": "x-thin", "○": "circle-open", "●": "circle", "▮": "square", "■": "square", "★": "star", "╵╵": "line-ns" };

const plainColour = (color) => Object.assign(element("i").style, { color }).color;

// A key in a title, such as "× 3 false", as an empty trace that only the legend shows.
function legendEntry(key) {
  const mark = key.querySelector("i"), sign = words(mark), symbol = SYMBOLS[sign];
  const color = mark.style.color || mark.style.background.match(/rgba?\([^)]*\)/)?.[0];
  const name = element("p", {}, words(key).slice(sign.length).trim()).innerHTML;
  const marker = { symbol, color, size: 8, line: { color, width: symbol === "square" ? 0 : 1.5 } };
  const line = { color, width: 2.5, dash: /[┅╌┄┈⋯]/.test(sign) ? "dot" : "solid" };
  return { x: [null], y: [null], name, mode: symbol ? "markers" : "lines", marker, line, showlegend: true };
}

function stageChart(plot) {
  const figure = plot.closest("figure"), heading = figure.querySelector("figcaption");
  const title = () => {
    const bare = heading.cloneNode(true);
    bare.querySelectorAll(".key:has(i)").forEach((key) => key.remove());
    bare.querySelectorAll(".key").forEach((key) => key.prepend(" · "));
    return words(bare).replace(" ,", ",") || "Chart";
  };
  const whole = () => {
    const { data, layout, handles, painted } = plot.wholeFigure();
    // On the stage a title and its keys are the legend; a slide also lists what they leave out.
    const told = words(heading).toLowerCase();
    const listed = (trace) => trace.showlegend !== false && !!trace.name && !told.includes(trace.name.toLowerCase());
    const colours = data.filter(listed).map((trace) => plainColour(trace.line?.color));
    const entries = [...heading.querySelectorAll(".key:has(i)")].map(legendEntry);
    const keys = entries.filter((key) => key.mode !== "lines" || !colours.includes(key.line.color));
    const asPainted = (trace) => ({ ...(!trace.type && { mode: "lines" }), ...trace, showlegend: listed(trace) });
    const knob = { symbol: "circle-open", size: 16, line: { width: 3 } };
    const knobs = handles.map(({ x, y }) => ({ x: [x], y: [y], mode: "markers", marker: knob, showlegend: false, inked: true }));
    return {
      data: [...(painted ? data.map(asPainted) : data), ...knobs, ...keys],
      layout: painted || keys.length ? { ...layout, showlegend: true } : layout,
      title: title(),
      caption: words(figure.querySelector(".caption")).replace(/\b(Drag|Click|Press)\b[^.]*\.\s*/g, "").trim(),
      height: 0,
    };
  };
  return { title: title(), whole };
}

function streamlitChart(plot) {
  const own = plot.layout.title?.text, described = plot.closest("[data-testid=stPlotlyChart]")?.ariaLabel ?? "";
  const template = element("template", { innerHTML: (own ?? "").replaceAll("<br>", " ") });
  const title = words(template.content) || described || "Chart";
  const whole = () => {
    const { data, layout } = plot, caption = described.includes(title) && described.length < title.length + 3 ? "" : described;
    return { data, layout, title, caption, height: plot.clientHeight };
  };
  return { title, whole };
}

class Figures {
  constructor(dialog, bar) {
    Object.assign(this, { dialog, bar, list: dialog.querySelector("ul"), dark: dialog.querySelector("[name=dark]") });
    this.status = dialog.querySelector("[role=status]");
  }

  prepare() {
    const rows = pageCharts().map((chart) => {
      const button = (format) => {
        const name = format.toUpperCase(), onclick = () => this.save(chart, format);
        return element("button", { type: "button", ariaLabel: `${name}: ${chart.title}`, onclick }, name);
      };
      return element("li", {}, element("span", {}, chart.title), button("png"), button("svg"));
    });
    this.list.replaceChildren(...rows);
    this.list.querySelector("button")?.setAttribute("autofocus", "");
    this.status.textContent = rows.length ? "" : "This page shows no chart just now.";
  }

  question() {
    return {};
  }

  waiting() {
    this.about = null;
  }

  answered(about) {
    this.about = about;
  }

  // A curve must not be saved under settings that it was not made with.
  async ready() {
    for (let waited = 0; !this.about || document.querySelector('.live[aria-busy="true"]'); waited += 100) {
      if (waited > 30000) throw new Error("The page is still working. Try again when it has finished.");
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
  }

  async save(chart, format) {
    this.status.textContent = "Drawing…";
    try {
      const Plotly = await loadPlotly(this.bar.data.base, this.bar.data.plotly);
      await this.ready();
      const figure = chart.whole(), svg = await slide(Plotly, figure, this.footer(figure), this.dark.checked);
      const stem = figure.title.normalize("NFKC").toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join("-").slice(0, 60);
      const file = format === "png" ? await rasterised(svg) : svg, download = `${stem ?? "figure"}.${format}`;
      const href = URL.createObjectURL(file);
      element("a", { href, download }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
      this.status.textContent = `Saved ${download}.`;
    } catch (error) {
      this.status.textContent = `Not saved. ${error.message}`;
    }
  }

  footer({ caption }) {
    const heading = words(document.querySelector("[data-testid=stMain] h1"));
    const stop = (text) => (/[.?!]$/.test(text) ? text : `${text}.`);
    const live = stageSettings(); // these come first, and outrank the address
    // A stage with a footnote has a problem of its own, which the address does not describe.
    const note = words(document.querySelector(".live [data-footnote]"));
    const { view, focus, ...settings } = { ...live, ...(!note && this.about.settings), ...live };
    // Beside results with an origin, the sidebar is for the next run; the page's own controls pick a part.
    const { origin } = this.about;
    const applies = (name) => !origin || document.querySelector(`[data-testid=stMain] .st-key-${CSS.escape(name)}`);
    const chosen = Object.keys(settings).filter(applies).map((name) => settings[name]);
    const said = [...chosen, origin].filter(Boolean).join("  ·  ");
    return [[heading, caption, note].filter(Boolean).map(stop).join(" "), said].filter(Boolean);
  }
}
