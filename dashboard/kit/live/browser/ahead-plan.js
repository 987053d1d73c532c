// Which frames are worth making before they are needed, the likeliest first.

import { findAll } from "../../browser/dom.js";
import { changesAt, positionOf } from "./slider-values.js";

/** @import { Stage } from "./stage.js" */
/** @import { Values } from "./types.js" */

// Positions on each side of a handle. The near ones come before the scene's idle work.
const MAIN = { near: 8, far: 160, weight: 1 };
const OTHER = { near: 2, far: 16, weight: 4 };
const TIMELINE = { near: 2, far: 60, weight: 1.5 };
const AHEAD_OF_DRAG = 8;
const SPEED_WINDOW_MS = 200;

/** How one slider is being moved. */
export class Motion {
  /** @type {HTMLInputElement | null} */
  slider = null;
  /** @type {{ time: number, position: number }[]} */
  samples = [];
  direction = 1;

  /** @param {HTMLInputElement} slider */
  record(slider) {
    const sample = { time: performance.now(), position: positionOf(slider) };
    const before = slider === this.slider ? this.samples : [];
    const from = before.at(-1)?.position ?? positionOf(slider, slider.defaultValue);
    const direction = Math.sign(sample.position - from) || this.direction;
    const since = direction === this.direction ? sample.time - SPEED_WINDOW_MS : Infinity;
    this.samples = [...before.filter(({ time }) => time > since), sample];
    this.slider = slider;
    this.direction = direction;
  }

  get isMoving() {
    return performance.now() - (this.samples.at(-1)?.time ?? -Infinity) < SPEED_WINDOW_MS;
  }

  /**
   * How many positions the handle will pass in this time.
   * @param {number} milliseconds
   */
  stepsIn(milliseconds) {
    const [first, last] = [this.samples[0], this.samples.at(-1)];
    if (!this.isMoving || !last || last.time === first.time) return 0;
    return (milliseconds * Math.abs(last.position - first.position)) / (last.time - first.time);
  }

  /**
   * The changes at some steps further in the direction of travel; negative steps lie behind.
   * @param {number} steps
   */
  changesAfter(steps) {
    const { slider, direction } = this;
    return slider && changesAt(slider, positionOf(slider) + direction * steps);
  }
}

/**
 * The positions that a drag will reach after their frames are made. A fast drag gets every
 * second, fourth or eighth, so that the choice stays the same while its speed wavers.
 * @param {Motion} motion
 * @param {number} frameMs The time to make one frame.
 * @returns {Values[]}
 */
export function aheadOfDrag(motion, frameMs) {
  const { slider, direction } = motion;
  if (!slider) return [];
  const passed = motion.stepsIn(frameMs);
  const stride = 2 ** Math.ceil(Math.log2(Math.max(passed / 2, 1)));
  const reached = direction * positionOf(slider) + Math.max(1.5 * passed, 1);
  const first = Math.ceil(reached / stride) * stride;
  return Array.from({ length: AHEAD_OF_DRAG }, (_, i) =>
    changesAt(slider, direction * (first + i * stride)),
  ).filter((changes) => changes !== null);
}

/**
 * The positions round every handle at rest. The first slider and the one last moved reach
 * furthest, and a timeline only goes forward.
 * @param {Stage} stage
 */
export function roundHandles({ root, page, lastMoved, timeline }) {
  const sliders = /** @type {HTMLInputElement[]} */ (
    findAll(root, "input[type=range]:enabled:not([hidden] *)")
  ).filter(({ name }) => !page.onDemand.includes(name));
  /** @type {{ changes: Values, isNear: boolean, rank: number }[]} */
  const found = [];
  for (const slider of sliders) {
    const isTimeline = "timeline" in slider.dataset;
    const isMain = isTimeline
      ? timeline.playing
      : slider === sliders[0] || slider.name === lastMoved;
    const { near, far, weight } = isMain ? MAIN : isTimeline ? TIMELINE : OTHER;
    const [position, count] = [positionOf(slider), positionOf(slider, slider.max) + 1];
    for (let distance = 0; distance <= far; distance++) {
      const positions = isTimeline
        ? [(position + distance) % count]
        : [position + distance, position - distance];
      for (const changes of positions.map((item) => changesAt(slider, item))) {
        if (changes) found.push({ changes, isNear: distance <= near, rank: distance * weight });
      }
    }
  }
  return found.sort((a, b) => Number(b.isNear) - Number(a.isNear) || a.rank - b.rank);
}
