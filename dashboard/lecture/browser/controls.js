// The stage's controls, read from the page itself, so that a new one needs no listing.

import { findAll, textOf } from "../../kit/browser/dom.js";

/** @import { StageContainer } from "../../kit/live/browser/component.js" */

export function currentStage() {
  /** @type {StageContainer | null | undefined} */
  const container = document.querySelector(".live")?.parentElement;
  return container?.stage;
}

/** @param {Element} element */
export const isShown = (element) => element.getClientRects().length > 0;

/** The stage's sliders, with the timeline's, but for those that are hidden or disabled. */
export function shownSliders() {
  const sliders = findAll(document, ".live input[type=range]:enabled").filter(isShown);
  return /** @type {HTMLInputElement[]} */ (sliders);
}

/** @param {HTMLElement} slider */
export const isTimeline = (slider) => "timeline" in slider.dataset;

/**
 * Move a slider as a hand would that has not let go, so that the address stays as it is.
 * @param {HTMLInputElement} slider
 * @param {number} place
 */
export function moveSlider(slider, place) {
  const stage = currentStage();
  if (!stage) return;
  slider.value = String(place);
  stage.controls.draggedSlider = slider;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  stage.controls.draggedSlider = null;
  // With no socket, only a release brings a frame.
  if (!stage.source.isOpen || isTimeline(slider)) stage.release();
}

/** The stage's settings that the address does not keep, such as the timeline's place. */
export function transientSettings() {
  const stage = currentStage();
  return stage?.valuesOf(stage.page.transient) ?? {};
}

/** What the stage's sliders and switches say now, by name: the values really used. */
export function stageSettings() {
  /** @type {Record<string, string>} */
  const descriptions = {};
  for (const control of findAll(document, ".live :is(.slider, .choices)[data-control]")) {
    const label = control.ariaLabel || textOf(control.querySelector("label"));
    const pressed = textOf(control.querySelector("[aria-pressed=true]"));
    const value = /** @type {HTMLInputElement | null} */ (control.querySelector("[type=number]"))
      ?.value;
    const text = pressed ? `: ${pressed}${value ? ` (${value})` : ""}` : ` = ${value}`;
    descriptions[control.dataset.control ?? ""] = pressed || value ? label + text : "";
  }
  return descriptions;
}
