// A saved page has no dead control: what was not saved is shown as fixed, or left out.

import { element, findAll, parseHtml, textOf } from "../../../kit/browser/dom.js";

/** @import { Handle, Part, Values } from "../../../kit/live/browser/types.js" */
/** @import { SavedScreen } from "./types.js" */

const CONTROLS = /data-set|<input|data-open-sidebar|data-about/;

/** Adapts the frames of one screen. */
export class FixedControls {
  /** @type {Map<string, Part>} */
  adapted = new Map();

  /**
   * @param {SavedScreen} screen
   * @param {SavedScreen[]} screens
   */
  constructor(screen, screens) {
    this.screen = screen;
    this.screens = screens;
  }

  /** @param {Part[]} parts HTML alone, or a chart's description, layout and traces. */
  adaptParts([first, ...rest]) {
    let part = this.adapted.get(first.digest);
    if (!part) {
      const value = rest.length ? this.adaptChart(first.value) : this.adaptHtml(first.value);
      part = { ...first, value };
      this.adapted.set(first.digest, part);
    }
    return [part, ...rest];
  }

  /** @param {{ handles: Handle[] }} chart */
  adaptChart(chart) {
    const saved = chart.handles.filter(({ name }) => name in this.screen.handles);
    return { ...chart, handles: saved.map((handle) => ({ ...handle, live: true })) };
  }

  /** @param {string} html */
  adaptHtml(html) {
    if (!CONTROLS.test(html)) return html;
    const content = parseHtml(html);
    for (const item of findAll(content, "[data-open-sidebar]")) item.remove();
    for (const slider of findAll(content, ".slider[data-control]")) {
      if (!((slider.dataset.control ?? "") in this.screen.sliders)) fixSlider(slider);
    }
    for (const hint of findAll(content, "[data-about]")) {
      if (!((hint.dataset.about ?? "") in this.screen.sliders)) hint.remove();
    }
    const menus = findAll(content, "[popover]:has([data-set])");
    for (const button of findAll(content, "[data-set]")) {
      if (!this.isSaved(button)) fixButton(button);
    }
    for (const menu of menus.filter((item) => !item.querySelector("button"))) {
      for (const opener of findAll(content, `[popovertarget="${menu.id}"]`)) opener.remove();
      menu.remove();
    }
    for (const group of findAll(content, ".choices")) {
      if (!group.querySelector("button, .fixed")) group.remove();
    }
    const template = element("template");
    template.content.append(content);
    return template.innerHTML;
  }

  /** @param {HTMLElement} button */
  isSaved(button) {
    /** @type {Values} */
    const changes = JSON.parse(button.dataset.set ?? "{}");
    const names = Object.keys(changes);
    const { sliders, choices, independent, selectedBy } = this.screen;
    if (names.some((name) => name in independent)) return true;
    if (names.some((name) => name in selectedBy)) return this.screens.length > 1;
    /** @type {(name: string) => boolean} */
    const isSavedValue = (name) =>
      // Leaving "paper" gives the slider a value, which snaps like any other.
      (name in sliders && changes[name] !== null && button.matches(".auto")) ||
      (sliders[name] ?? choices[name] ?? []).includes(changes[name]);
    return names.length > 0 && names.every(isSavedValue);
  }
}

/**
 * Leave a slider's label and value.
 * @param {HTMLElement} slider
 */
function fixSlider(slider) {
  const number = slider.querySelector("[type=number]")?.getAttribute("value");
  const value = textOf(slider.querySelector('.auto[aria-pressed="true"]')) || number;
  const output = element("output", {}, `${value} `, element("small", {}, "(fixed)"));
  slider.classList.add("fixed");
  slider.replaceChildren(...findAll(slider, "label"), output);
}

/**
 * A pressed button states a setting, so its words stay.
 * @param {HTMLElement} button
 */
function fixButton(button) {
  if (button.getAttribute("aria-pressed") !== "true") button.remove();
  else button.replaceWith(element("span", { className: "fixed" }, ...button.childNodes));
}
