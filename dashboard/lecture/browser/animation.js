// Moves a slider from end to end, and takes a picture of the stage at each step.

import { moveSlider, shownSliders } from "./controls.js";
import { pictureStyles, stagePicture } from "./stage-picture.js";
import { stageIsBusy, waitUntil } from "./waiting.js";

/** @import { Stage } from "../../kit/live/browser/stage.js" */

// `animation.py` takes no more than this.
const MOST_FRAMES = 40;
const LONGER_SIDE = 1280;

/** @param {string} name */
function sliderNamed(name) {
  const slider = shownSliders().find((item) => item.name === name);
  if (!slider) throw new Error("The slider has left the screen.");
  return slider;
}

/**
 * Every place of a slider; or, if it has too many, some that are evenly spread.
 * @param {HTMLInputElement} slider
 */
function placesOf(slider) {
  const [low, high, step] = [slider.min, slider.max, slider.step].map(Number);
  const steps = Math.round((high - low) / step);
  const stride = Math.max(Math.ceil(steps / (MOST_FRAMES - 1)), 1);
  const count = Math.ceil(steps / stride) + 1;
  return Array.from({ length: count }, (_, i) => Math.min(low + i * stride * step, high));
}

/**
 * Return the pictures, each a PNG in base 64. The stage is left as it was found.
 * @param {Stage} stage
 * @param {string} name The slider's.
 * @param {(fraction: number) => void} report
 * @param {AbortSignal} signal
 */
export async function recordFrames(stage, name, report, signal) {
  stage.timeline.pause();
  const before = { ...stage.values };
  const places = placesOf(sliderNamed(name));
  const styles = await pictureStyles(stage);
  const frames = [];
  try {
    for (const place of places) {
      moveSlider(sliderNamed(name), place);
      await waitUntil(() => !stageIsBusy(), signal);
      // A value that is refused has no picture: the charts would be those of the last one.
      if (stage.view.error.textContent) continue;
      const picture = await stagePicture(stage, styles, LONGER_SIDE);
      frames.push(picture.toDataURL().split(",")[1]);
      report(frames.length / places.length);
    }
  } finally {
    const moved = Object.keys(before).filter((key) => stage.values[key] !== before[key]);
    stage.change(Object.fromEntries(moved.map((key) => [key, before[key]])), "now");
  }
  return frames;
}
