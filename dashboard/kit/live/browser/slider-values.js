// What each position of a slider of `controls.py` changes. `slider_values.py` reads them alike.

import { find } from "../../browser/dom.js";

/** @import { Values } from "./types.js" */

/** @type {(slider: HTMLInputElement, value?: string) => number} */
export const positionOf = (slider, value = slider.value) =>
  Math.round((Number(value) - Number(slider.min)) / Number(slider.step));

/**
 * The text of the slider's own setting, when its track holds `value`.
 * @param {HTMLInputElement} slider
 * @param {string} value
 */
export function settingText(slider, value) {
  if ("timeline" in slider.dataset && value === slider.max) return slider.dataset.end ?? null;
  if (!("log" in slider.dataset)) return value;
  const parent = /** @type {Element} */ (slider.parentElement);
  const box = find(parent, "[type=number]", HTMLInputElement);
  const power = 10 ** Number(value);
  const rounded = "whole" in slider.dataset ? Math.round(power) : Number(power.toPrecision(3));
  return String(Math.min(Math.max(rounded, Number(box.min)), Number(box.max)));
}

/**
 * The changes that moving the slider to a position would make; null if it is off the track.
 * @param {HTMLInputElement} slider
 * @param {number} position
 * @returns {Values | null}
 */
export function changesAt(slider, position) {
  const value = Number((Number(slider.min) + position * Number(slider.step)).toFixed(9));
  if (!(position >= 0 && value <= Number(slider.max))) return null;
  const also = JSON.parse(slider.dataset.also ?? "{}");
  return { ...also, [slider.name]: settingText(slider, String(value)) };
}
