// The buttons that a page draws out of sight, with `kit/hidden_buttons.py`.

import { findAll, textOf } from "../../kit/browser/dom.js";

/**
 * @typedef {object} HiddenButton
 * @property {string} name
 * @property {string} label
 * @property {string} help
 * @property {boolean} unavailable
 * @property {boolean} current
 * @property {HTMLElement} container
 * @property {() => void} press
 */

/**
 * @param {"file" | "action" | "example" | "rerun"} kind
 * @returns {HiddenButton[]}
 */
export function hiddenButtons(kind) {
  return findAll(document, `[data-hidden-button=${kind}]`).map((marker) => {
    const { name = "", help = "" } = marker.dataset;
    const container = /** @type {HTMLElement} */ (marker.closest("[class*=st-key-hidden-button-]"));
    return {
      name,
      label: textOf(marker),
      help,
      unavailable: "unavailable" in marker.dataset,
      current: "current" in marker.dataset,
      container,
      press: () => container.querySelector("button")?.click(),
    };
  });
}
