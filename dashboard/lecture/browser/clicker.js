// What a clicker's two keys do in Present mode: one step forward or back, on whichever page.

import { findAll } from "../../kit/browser/dom.js";
import { isShown, isTimeline, moveSlider, shownSliders } from "./controls.js";

/** @import { PresentMode } from "./present.js" */

/** @type {Record<string, number>} */
const DIRECTIONS = {
  PageDown: 1,
  ArrowRight: 1,
  ArrowDown: 1,
  PageUp: -1,
  ArrowLeft: -1,
  ArrowUp: -1,
};
const WANTS_PAGE_KEYS = "dialog, [role=dialog], [role=listbox], textarea";
const WANTS_ARROWS = "input, select, .knob, [role=slider], [role=tab], [role=radio], [role=grid]";
const MOST_TIMELINE_STEPS = 8;
const PATH_IS_ON = ".live:has([data-path][aria-pressed=true])";
// The buttons that choose among a page's parts, in their order.
const PARTS = {
  "lessons of the path": `${PATH_IS_ON} [data-slot=steps] :is([data-on-path], [aria-pressed=true])`,
  lessons: ".live [data-slot=steps] button",
  views: ".live [data-control=g_view] button",
  studies: ".st-key-study a",
};
const CHOSEN = "[aria-pressed=true], .st-key-current-study a";

/** The name of the page's parts, such as "lessons", and their buttons; or nothing. */
function pageParts() {
  return Object.entries(PARTS)
    .map(([name, selector]) => ({ name, buttons: findAll(document, selector).filter(isShown) }))
    .find(({ buttons }) => buttons.length);
}

export class Clicker {
  /** A timeline opens at its end, so its place alone does not say whether it has been shown. */
  timelineWasShown = false;

  /** @param {PresentMode} present */
  constructor(present) {
    this.present = present;
  }

  /** What the keys step through on this page, in words; "" if they only scroll. */
  describe() {
    const timeline = shownSliders().some(isTimeline) && "the iterations";
    const examples = this.present.examples.list().length > 0 && "the examples";
    const parts = pageParts();
    return parts ? `the ${parts.name}` : [timeline, examples].filter(Boolean).join(", then ");
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const direction = DIRECTIONS[event.key];
    const target = /** @type {Element} */ (event.target);
    if (!direction || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (target.closest(WANTS_PAGE_KEYS)) return;
    if (event.key.startsWith("Arrow") && target.closest(WANTS_ARROWS)) return;
    event.preventDefault();
    event.stopPropagation();
    if (document.querySelector(".live") || !scrollPage(direction)) this.step(direction);
  }

  /** @param {number} direction */
  step(direction) {
    const buttons = pageParts()?.buttons;
    if (buttons) buttons[buttons.findIndex((item) => item.matches(CHOSEN)) + direction]?.click();
    else if (!this.stepTimeline(direction)) this.present.examples.step(direction);
  }

  /**
   * Return whether the timeline had a step to take.
   * @param {number} direction
   */
  stepTimeline(direction) {
    const slider = shownSliders().find(isTimeline);
    if (!slider || this.present.examples.isChanging) return false;
    const [place, last] = [slider.value, slider.max].map(Number);
    const rewinds = place === last && !this.timelineWasShown;
    if (direction > 0 ? place === last && !rewinds : place === 0 || rewinds) return false;
    this.timelineWasShown = true;
    moveSlider(slider, rewinds ? 0 : place + direction * Math.ceil(last / MOST_TIMELINE_STEPS));
    return true;
  }
}

/**
 * Scroll by most of a screen, and return whether there was that way to go.
 * @param {number} direction
 */
function scrollPage(direction) {
  const main = document.querySelector("[data-testid=stMain]");
  if (!main) return false;
  const before = main.scrollTop;
  main.scrollBy(0, direction * 0.85 * main.clientHeight);
  return Math.abs(main.scrollTop - before) > 2;
}
