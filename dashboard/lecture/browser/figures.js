// The dialog that saves the page's charts as slides.

import { element, find, textOf } from "../../kit/browser/dom.js";
import { loadPlotly, serverUrl } from "../../kit/browser/streamlit.js";
import { stageSettings } from "./controls.js";
import { pageCharts } from "./page-charts.js";
import { slideSvg, toPng } from "./slide.js";

/** @import { Answer, Bar, BarData } from "./bar.js" */
/** @import { PageChart, TitledFigure } from "./page-charts.js" */

export class FiguresDialog {
  /** @type {Answer | null} */
  answer = null;

  /**
   * @param {HTMLDialogElement} dialog
   * @param {Bar} bar
   */
  constructor(dialog, bar) {
    this.dialog = dialog;
    this.bar = bar;
    this.list = find(dialog, "ul", HTMLElement);
    this.dark = find(dialog, "[name=dark]", HTMLInputElement);
    this.status = find(dialog, "[role=status]", HTMLElement);
  }

  prepare() {
    const rows = pageCharts().map((chart) => {
      /** @param {"png" | "svg"} format */
      const button = (format) => {
        const name = format.toUpperCase();
        const onclick = () => this.save(chart, format);
        return element(
          "button",
          { type: "button", ariaLabel: `${name}: ${chart.title}`, onclick },
          name,
        );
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

  awaitAnswer() {
    this.answer = null;
  }

  /** @param {Answer} answer */
  receiveAnswer(answer) {
    this.answer = answer;
  }

  // A curve must not be saved under settings that it was not made with.
  async waitForPage() {
    for (
      let waited = 0;
      !this.answer || document.querySelector('.live[aria-busy="true"]');
      waited += 100
    ) {
      if (waited > 30000)
        throw new Error("The page is still working. Try again when it has finished.");
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
  }

  /**
   * @param {PageChart} chart
   * @param {"png" | "svg"} format
   */
  async save(chart, format) {
    this.status.textContent = "Drawing…";
    try {
      const { base, plotly } = /** @type {BarData} */ (this.bar.data);
      const Plotly = await loadPlotly(serverUrl(base, plotly));
      await this.waitForPage();
      const figure = chart.read();
      const svg = await slideSvg(Plotly, figure, this.footer(figure), this.dark.checked);
      const stem = figure.title
        .normalize("NFKC")
        .toLowerCase()
        .match(/[\p{L}\p{N}]+/gu)
        ?.join("-")
        .slice(0, 60);
      const file = format === "png" ? await toPng(svg) : svg;
      const download = `${stem ?? "figure"}.${format}`;
      const href = URL.createObjectURL(file);
      element("a", { href, download }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
      this.status.textContent = `Saved ${download}.`;
    } catch (error) {
      this.status.textContent = `Not saved. ${/** @type {Error} */ (error).message}`;
    }
  }

  /** @param {TitledFigure} figure */
  footer({ caption }) {
    const heading = textOf(document.querySelector("[data-testid=stMain] h1"));
    /** @param {string} text */
    const asSentence = (text) => (/[.?!]$/.test(text) ? text : `${text}.`);
    const live = stageSettings(); // these come first, and outrank the address
    // A stage with a footnote has a problem of its own, which the address does not describe.
    const note = textOf(document.querySelector(".live [data-footnote]"));
    /** @type {Record<string, string>} */
    const { view, focus, ...settings } = { ...live, ...(!note && this.answer?.settings), ...live };
    // Beside results with an origin, the sidebar is for the next run; the page's own controls pick a part.
    const origin = this.answer?.origin;
    /** @param {string} name */
    const applies = (name) =>
      !origin || document.querySelector(`[data-testid=stMain] .st-key-${CSS.escape(name)}`);
    const chosen = Object.keys(settings)
      .filter(applies)
      .map((name) => settings[name]);
    const settingsLine = [...chosen, origin].filter(Boolean).join("  ·  ");
    return [
      [heading, caption, note].filter(Boolean).map(asSentence).join(" "),
      settingsLine,
    ].filter(Boolean);
  }
}
