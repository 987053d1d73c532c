// The Save dialog: the stage, each chart, and whatever files the page offers.

import { element, find, findAll } from "../../kit/browser/dom.js";
import { loadPlotly, serverUrl } from "../../kit/browser/streamlit.js";
import { recordFrames } from "./animation.js";
import { copyText } from "./clipboard.js";
import { currentStage, isTimeline, shownSliders, transientSettings } from "./controls.js";
import { footer, pageHeading } from "./footer.js";
import { hiddenButtons } from "./hidden-buttons.js";
import { pageCharts } from "./page-charts.js";
import { slideSvg, toPng } from "./slide.js";
import { pictureStyles, stagePicture } from "./stage-picture.js";
import { stageIsBusy, waitUntil } from "./waiting.js";

/** @import { Answer, Bar, BarData } from "./bar.js" */
/** @import { HiddenButton } from "./hidden-buttons.js" */
/** @import { PageChart } from "./page-charts.js" */
/** @import { Stage } from "../../kit/live/browser/stage.js" */

const PICTURE_SIDE = 2560;
const REFRESH_MS = 400;

export class SaveDialog {
  /** @type {Answer | null} */
  answer = null;
  /**
   * An animation's pictures, while the page is making a GIF of them.
   * @type {string[] | null}
   */
  frames = null;
  /** @type {AbortController | null} */
  job = null;
  /** What the lists were made from. */
  listed = "";
  refreshTimer = 0;

  /**
   * @param {HTMLDialogElement} dialog
   * @param {Bar} bar
   */
  constructor(dialog, bar) {
    this.dialog = dialog;
    this.bar = bar;
    this.slider = find(dialog, "select", HTMLSelectElement);
    this.dark = find(dialog, "[name=dark]", HTMLInputElement);
    this.snippet = find(dialog, "textarea", HTMLTextAreaElement);
    this.status = find(dialog, "[role=status]", HTMLElement);
    this.progress = find(dialog, "progress", HTMLProgressElement);
    bar.on(dialog, "close", () => {
      clearInterval(this.refreshTimer);
      this.job?.abort();
    });
  }

  prepare() {
    this.snippet.hidden = true;
    this.status.textContent = "";
    this.listed = "";
    this.refresh();
    // A page that is still working has more to offer later.
    this.refreshTimer = setInterval(() => this.refresh(), REFRESH_MS);
  }

  refresh() {
    if (this.job) return;
    const isOffered = !this.bar.data?.hidden.includes("downloads");
    const [charts, sliders] = [pageCharts(), shownSliders()];
    const [files, actions] = isOffered
      ? [hiddenButtons("file"), hiddenButtons("action")]
      : [[], []];
    const listed = JSON.stringify([
      charts.map(({ title }) => title),
      sliders.map(({ name }) => name),
      [...files, ...actions].map(({ name, help }) => [name, help]),
    ]);
    if (listed === this.listed) return;
    this.listed = listed;
    /** @param {HTMLInputElement} slider */
    const option = (slider) =>
      new Option(isTimeline(slider) ? "the timeline" : (slider.ariaLabel ?? ""), slider.name);
    this.slider.replaceChildren(...sliders.map(option));
    /** @type {Record<string, HTMLElement[]>} */
    const lists = {
      actions: actions.map((action) => this.actionRow(action)),
      charts: charts.map(({ title }, place) => this.chartRow(title, place)),
      files: files.map((file) => this.fileButton(file)),
    };
    for (const list of findAll(this.dialog, "[data-list]"))
      list.replaceChildren(...lists[list.dataset.list ?? ""]);
    /** @type {Record<string, unknown>} */
    const has = {
      stage: currentStage(),
      sliders: sliders.length,
      charts: charts.length,
      files: files.length,
    };
    for (const part of findAll(this.dialog, "[data-needs]"))
      part.hidden = !has[part.dataset.needs ?? ""];
  }

  /** @param {HiddenButton} action */
  actionRow({ label, help, press }) {
    const onclick = () => {
      this.dialog.close();
      press();
    };
    const button = element("button", { type: "button", onclick }, label);
    return element("div", { className: "entry" }, element("span", {}, help), button);
  }

  /**
   * @param {string} title
   * @param {number} place Among the page's charts, which a run of the page may have drawn anew.
   */
  chartRow(title, place) {
    /** @param {"png" | "svg"} format */
    const button = (format) => {
      const name = format.toUpperCase();
      const onclick = () => this.saveChart(place, format);
      return element("button", { type: "button", ariaLabel: `${name}: ${title}`, onclick }, name);
    };
    const buttons = [button("png"), button("svg")];
    return element("div", { className: "entry" }, element("span", {}, title), ...buttons);
  }

  /** @param {HiddenButton} file */
  fileButton({ name, label, help, unavailable }) {
    const onclick = () =>
      this.run(`Writing ${name}…`, async (signal) => {
        if (unavailable) throw new Error(help);
        // A file must hold what the stage shows, which the page learns only on release.
        await this.pageAnswer(signal);
        const file = hiddenButtons("file").find((item) => item.name === name);
        if (!file) throw new Error("The page has stopped offering that file.");
        file.press();
        await waitUntil(() => !file.container.querySelector("button:disabled"), signal);
        const failure = file.container.querySelector("[role=alert], [data-testid*=Error]");
        if (failure) throw new Error(failure.textContent);
        return `Saved ${name}.`;
      });
    const ariaDisabled = String(unavailable);
    return element("button", { type: "button", title: help, ariaDisabled, onclick }, label);
  }

  question() {
    return {
      page: location.origin + location.pathname,
      present: true,
      transient: transientSettings(),
      title: pageHeading() || document.title,
      frames: this.frames,
    };
  }

  awaitAnswer() {
    this.answer = null;
  }

  /** @param {Answer} answer */
  receiveAnswer(answer) {
    this.answer = answer;
  }

  /**
   * Wait until the page is at rest: nothing must be saved under settings it was not made with.
   * @param {AbortSignal} signal
   */
  async pageAnswer(signal) {
    const isAtRest = () => !stageIsBusy() && !currentStage()?.unconfirmed.size;
    await waitUntil(() => this.answer && isAtRest(), signal);
    return /** @type {Answer} */ (this.answer);
  }

  /**
   * Do one job, with its progress and a button to cancel it.
   * @param {string} doing
   * @param {(signal: AbortSignal) => Promise<string>} work It returns what to say at the end.
   */
  async run(doing, work) {
    if (this.job) return;
    this.job = new AbortController();
    const { signal } = this.job;
    const focused = document.activeElement;
    this.status.textContent = doing;
    this.progress.removeAttribute("value");
    this.dialog.ariaBusy = "true";
    try {
      this.status.textContent = await work(signal);
    } catch (error) {
      const reason = /** @type {Error} */ (error).message;
      this.status.textContent = signal.aborted ? "Cancelled." : `Not saved. ${reason}`;
    } finally {
      this.job = null;
      this.frames = null;
      this.dialog.ariaBusy = "false";
      this.dialog.classList.remove("recording");
      if (this.dialog.open && focused instanceof HTMLElement) focused.focus();
    }
  }

  /**
   * @param {number} place
   * @param {"png" | "svg"} format
   */
  saveChart(place, format) {
    return this.run("Drawing…", async (signal) => {
      const { base, plotly } = /** @type {BarData} */ (this.bar.data);
      const Plotly = await loadPlotly(serverUrl(base, plotly));
      const answer = await this.pageAnswer(signal);
      /** @type {PageChart | undefined} */
      const chart = pageCharts()[place];
      if (!chart) throw new Error("The chart has left the screen.");
      const figure = chart.read();
      const svg = await slideSvg(Plotly, figure, footer(figure, answer), this.dark.checked);
      return download(format === "png" ? await toPng(svg) : svg, figure.title, format);
    });
  }

  savePicture() {
    return this.run("Drawing…", async (signal) => {
      await waitUntil(() => !stageIsBusy(), signal);
      const stage = /** @type {Stage} */ (currentStage());
      const canvas = await stagePicture(stage, await pictureStyles(stage), PICTURE_SIDE);
      return download(await new Promise((resolve) => canvas.toBlob(resolve)), pageHeading(), "png");
    });
  }

  saveAnimation() {
    return this.run("Recording…", async (signal) => {
      this.dialog.classList.add("recording");
      find(this.dialog, "[data-act=cancel]", HTMLElement).focus();
      const stage = /** @type {Stage} */ (currentStage());
      /** @param {number} fraction */
      const report = (fraction) => {
        this.progress.value = fraction;
      };
      const frames = await recordFrames(stage, this.slider.value, report, signal);
      this.status.textContent = "Making the GIF…";
      this.progress.removeAttribute("value");
      await this.pageAnswer(signal);
      this.frames = frames;
      this.bar.askPage();
      const { gif, failure } = await this.pageAnswer(signal);
      if (!gif) throw new Error(failure);
      const bytes = Uint8Array.from(atob(gif), (letter) => letter.charCodeAt(0));
      const title = `animation ${this.slider.selectedOptions[0].text}`;
      return download(new Blob([bytes], { type: "image/gif" }), title, "gif");
    });
  }

  copySnippet() {
    return this.run("Waiting for the page…", async (signal) => {
      const { snippet, warnings = [] } = await this.pageAnswer(signal);
      if (!snippet) throw new Error(warnings.join(" "));
      Object.assign(this.snippet, { value: snippet, hidden: false });
      return [await copyText(this.snippet), ...warnings].join(" ");
    });
  }
}

/**
 * Give the visitor a file that is named after `title`, and return a sentence that says so.
 * @param {Blob | null} file
 * @param {string} title
 * @param {string} extension
 */
function download(file, title, extension) {
  if (!file) throw new Error("The browser could not draw it.");
  const words = title
    .normalize("NFKC")
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu);
  const name = `${words?.join("-").slice(0, 60) ?? "figure"}.${extension}`;
  const href = URL.createObjectURL(file);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  return `Saved ${name}.`;
}
