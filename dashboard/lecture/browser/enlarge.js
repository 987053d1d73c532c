// In Present mode a click enlarges a chart, and another returns it. Drags remain the chart's own.

import { isShown } from "./controls.js";

/** @import { PlotElement } from "../../kit/browser/plotly-types.js" */
/** @import { PresentMode } from "./present.js" */

const CLICK_PIXELS = 5;
const DOUBLE_CLICK_MS = 300; // Plotly's own; a double click undoes a zoom
const OWN_CLICKS = "a, button, input, select, .plot.draggable, .legend, .modebar";
const CHART = ".live [data-slot]:has(> figure), [data-testid=stPlotlyChart]";

/**
 * The chart that a click on `target` enlarges; none if the chart has its own use for that click.
 * @param {Element} target
 * @returns {HTMLElement | null}
 */
function chartAt(target) {
  /** @type {PlotElement | null} */
  const plot = target.closest(".js-plotly-plot");
  const picksPoint = plot?.layout.clickmode?.includes("select") && target.closest(".draglayer");
  return picksPoint || target.closest(OWN_CLICKS) ? null : target.closest(CHART);
}

export class Enlarger {
  /**
   * The stage's enlarged chart. Streamlit keeps track of its own.
   * @type {HTMLElement | null}
   */
  slot = null;
  clickTimer = 0;

  /** @param {PresentMode} present */
  constructor(present) {
    /** @param {PointerEvent} down */
    const onPress = (down) => {
      const isSecondClick = this.clickTimer !== 0;
      clearTimeout(this.clickTimer);
      this.clickTimer = 0;
      if (!present.isOn || down.button || isSecondClick) return;
      // Plotly covers the page between a press and its release, so there is no click to listen for.
      const chart = chartAt(/** @type {Element} */ (down.target));
      if (!chart) return;
      /** @param {PointerEvent} up */
      const onRelease = (up) => {
        const moved = Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY);
        if (moved > CLICK_PIXELS) return;
        this.clickTimer = setTimeout(() => {
          this.clickTimer = 0;
          this.toggle(chart);
        }, DOUBLE_CLICK_MS);
      };
      present.bar.on(window, "pointerup", onRelease, { capture: true, once: true });
    };
    present.bar.on(window, "pointerdown", onPress, { capture: true });
  }

  /** @param {HTMLElement} chart */
  toggle(chart) {
    if (!chart.closest(".live")) return pressModeBar(chart, "Fullscreen", "Close fullscreen");
    const wasEnlarged = chart === this.slot;
    this.restore();
    if (wasEnlarged) return;
    this.slot = chart;
    // Sliders that stand beside the charts stay within reach.
    const left = chart.closest(".board")?.getBoundingClientRect().left ?? 0;
    const hasSliders = document.querySelector(".live > .scene .controls .slider") !== null;
    chart.style.setProperty("--left", `${hasSliders ? left : 0}px`);
    // As a popover it is free of the boxes that contain it, and yet stays in its place in the page.
    chart.popover = "manual";
    chart.showPopover();
  }

  /** Return any enlarged chart to its place; return whether there was one. */
  restore() {
    const { slot } = this;
    this.slot = null;
    slot?.removeAttribute("popover");
    return slot !== null || pressModeBar(document, "Close fullscreen");
  }

  /** Let go of a chart that the stage has taken off the screen. */
  refresh() {
    if (this.slot && !(isShown(this.slot) && this.slot.querySelector("figure"))) this.restore();
  }
}

/**
 * Press the button of a Streamlit chart that has one of these titles; return whether there is one.
 * @param {ParentNode} within
 * @param {string[]} titles
 */
function pressModeBar(within, ...titles) {
  const selector = titles.map((title) => `.modebar-btn[data-title="${title}"]`).join();
  /** @type {HTMLElement | null} */
  const button = within.querySelector(selector);
  button?.click();
  return button !== null;
}
