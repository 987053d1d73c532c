// Present mode: `present.css` clears the screen, and this finds the largest type that fits it.

import { find, findAll } from "../../kit/browser/dom.js";
import { Clicker } from "./clicker.js";
import { Enlarger } from "./enlarge.js";
import { Examples } from "./examples.js";
import { hiddenButtons } from "./hidden-buttons.js";
import { pageIsRunning, stageIsBusy } from "./waiting.js";

/** @import { Bar } from "./bar.js" */

const ENLARGEMENTS = [1.5, 1.45, 1.4, 1.35, 1.3, 1.25, 1.2, 1.15, 1.1, 1.05, 1];
const HINT_MS = 6000;
const NAME_MS = 2500;
const REPEAT_MS = 3000;

export class PresentMode {
  dragging = false;
  fitTimer = 0;
  hintTimer = 0;
  repeatTimer = 0;
  hintIsDue = false;
  /** The place in ENLARGEMENTS, and the screen and the text for which it was chosen. */
  step = 0;
  screen = "";
  text = "";
  page = document.documentElement;

  /** @param {Bar} bar */
  constructor(bar) {
    this.bar = bar;
    this.hint = find(bar.root, ".lecture-hint", HTMLElement);
    this.examples = new Examples(this);
    this.clicker = new Clicker(this);
    this.enlarger = new Enlarger(this);
    /** @param {KeyboardEvent} event */
    const onKey = (event) => {
      // Keys belong first to whatever is open.
      const open = document.querySelector(
        'dialog[open], [role=dialog], [role=combobox][aria-expanded="true"], #lecture-examples:popover-open',
      );
      if (!this.isOn || open) return;
      if (event.key !== "Escape") this.clicker.onKey(event);
      else if (!this.enlarger.restore()) this.request(false);
    };
    bar.on(document, "keydown", onKey, { capture: true });
    // In full screen the browser keeps Esc for itself.
    bar.on(document, "fullscreenchange", () => {
      if (document.fullscreenElement || !this.isOn || bar.openDialog) return;
      if (!this.enlarger.restore()) this.request(false);
    });
    bar.on(
      window,
      "pointerdown",
      () => {
        this.dragging = true;
      },
      { capture: true },
    );
    for (const name of ["pointerup", "pointercancel"])
      bar.on(
        window,
        name,
        () => {
          this.dragging = false;
        },
        { capture: true },
      );
  }

  get isOn() {
    return this.page.classList.contains("presenting");
  }

  /**
   * Start or stop presenting, and tell the page.
   * @param {boolean} on
   */
  request(on) {
    this.show(on);
    this.tellPage(on);
    find(this.bar.root, `[data-act=${on ? "leave" : "present"}]`, HTMLElement).focus();
    // A browser may refuse, and the mode is of use without it.
    if (on) this.page.requestFullscreen?.().catch(() => {});
  }

  /**
   * The bar alone would run only once the page has finished, which on Tune may take minutes, so
   * a running page is started again. Streamlit may merge the two requests into the bar's alone;
   * they are repeated until the page has followed.
   * @param {boolean} on
   */
  tellPage(on) {
    this.bar.setPageState("present", { on, id: Date.now() });
    if (pageIsRunning()) setTimeout(() => hiddenButtons("rerun")[0]?.press());
    clearTimeout(this.repeatTimer);
    this.repeatTimer = setTimeout(() => {
      if (this.isOn === on && this.bar.data?.present !== on) this.tellPage(on);
    }, REPEAT_MS);
  }

  /** @param {boolean} on */
  show(on) {
    this.page.classList.toggle("presenting", on);
    clearInterval(this.fitTimer);
    this.screen = "";
    this.hintIsDue = on;
    if (on) {
      this.fitTimer = setInterval(() => this.refresh(), 250);
      this.refresh();
    } else {
      this.say("");
      this.enlarger.restore();
      this.page.style.removeProperty("--enlarge");
      if (document.fullscreenElement) document.exitFullscreen();
    }
    dispatchEvent(new Event("resize"));
  }

  /**
   * Show a few words for a moment.
   * @param {string} text
   */
  say(text, milliseconds = NAME_MS) {
    clearTimeout(this.hintTimer);
    this.hint.textContent = text;
    if (text) this.hintTimer = setTimeout(() => this.say(""), milliseconds);
  }

  refresh() {
    this.examples.refresh();
    this.enlarger.refresh();
    if (this.hintIsDue && document.querySelector(".js-plotly-plot") && !stageIsBusy()) {
      this.hintIsDue = false;
      const steps = this.clicker.describe();
      const keys = steps ? `← → step through ${steps}` : "← → scroll";
      this.say(`${keys} · Click a chart to enlarge it · Esc leaves`, HINT_MS);
    }
    if (!this.enlarger.slot && !this.bar.openDialog) this.fit();
  }

  fit() {
    const stage = document.querySelector(".live");
    if (!stage || this.dragging || stage.ariaBusy === "true") return;
    const slots = findAll(stage, "[data-slot]:not([hidden])").map((slot) => slot.dataset.slot);
    const screen = [innerWidth, innerHeight, location.pathname, this.bar.data?.sheet, slots].join();
    const text = stage.textContent;
    if (screen === this.screen && text === this.text) return;
    // On one screen the type only ever shrinks, or it would jump about with every new number.
    const from = screen === this.screen ? this.step : 0;
    Object.assign(this, { screen, text });
    this.page.classList.add("measuring");
    for (this.step = from; ; this.step++) {
      this.page.style.setProperty("--enlarge", String(ENLARGEMENTS[this.step]));
      if (this.step === ENLARGEMENTS.length - 1 || fits(stage)) break;
    }
    this.page.classList.remove("measuring");
    dispatchEvent(new Event("resize"));
  }
}

/**
 * Whether the stage is whole in the window, with no words cut off and no chart squeezed flat.
 * @param {Element} stage
 */
function fits(stage) {
  /** @param {Element} element */
  const overflows = (element) =>
    element.scrollWidth > element.clientWidth + 1 ||
    element.scrollHeight > element.clientHeight + 3;
  /** @param {Element} element */
  const clipsContent = (element) =>
    element.clientWidth > 1 &&
    overflows(element) &&
    getComputedStyle(element).overflow !== "visible";
  const em = parseFloat(getComputedStyle(stage).fontSize);
  /** @param {Element} plot */
  const isFlat = (plot) =>
    plot.clientWidth > 0 && plot.clientHeight < (plot.querySelector(".ytitle") ? 8.5 : 2.5) * em;
  return (
    !overflows(stage.closest("[data-testid=stMain]") ?? stage) &&
    ![...stage.querySelectorAll(":not(svg, svg *, input, select, .plot *)")].some(clipsContent) &&
    ![...stage.querySelectorAll(".plot")].some(isFlat)
  );
}
