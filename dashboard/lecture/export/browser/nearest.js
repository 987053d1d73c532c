// Finds the saved state that is nearest to what a visitor asks for.

/** @import { Values } from "../../../kit/live/browser/types.js" */
/** @import { SavedScreen } from "./types.js" */

/**
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => number} distance
 * @returns {Item[]} All that are equally near.
 */
export function nearest(items, distance) {
  const distances = items.map(distance);
  const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
  return items.filter((_, i) => distances[i] === least);
}

/** @type {(a: string | null, b: string | null) => number} */
function distanceBetween(a, b) {
  if (a === b) return 0;
  const apart = a === null || b === null ? NaN : Math.abs(Number(a) - Number(b));
  return Number.isNaN(apart) ? Infinity : apart;
}

/**
 * What was just changed is matched first. The timeline is not saved at every point, so moving it
 * may move the sliders, and moving a slider may send it to its end.
 * @param {SavedScreen} screen
 * @param {Values} shown
 * @param {Values} wanted
 */
export function nearestState({ choices, sliders, timeline, states }, shown, wanted) {
  const hasChanged = (/** @type {string} */ name) => wanted[name] !== shown[name];
  const order = [
    ...Object.keys(choices),
    ...Object.keys(sliders).filter(hasChanged),
    ...(timeline && hasChanged(timeline.name) ? [timeline.name] : []),
    ...Object.keys(sliders),
  ];
  let found = states;
  for (const name of order)
    found = nearest(found, (state) => distanceBetween(state[name], wanted[name]));
  if (!timeline) return found[0];
  const at = (/** @type {string | null} */ text) =>
    found.find((state) => state[timeline.name] === text);
  return at(wanted[timeline.name]) ?? at(timeline.end) ?? found[0];
}
