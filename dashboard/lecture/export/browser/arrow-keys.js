// An arrow key goes to the next saved value. A step of the usual size would often snap back.

/** @import { Stage } from "../../../kit/live/browser/stage.js" */
/** @import { SavedFrames } from "./saved-frames.js" */

/** @type {Record<string, [axis: "x" | "y", direction: number]>} */
const ARROWS = {
  ArrowLeft: ["x", -1],
  ArrowRight: ["x", 1],
  ArrowDown: ["y", -1],
  ArrowUp: ["y", 1],
};

/**
 * @param {Stage} stage
 * @param {SavedFrames} frames
 */
export function stepByArrowKeys(stage, frames) {
  /** @param {KeyboardEvent} event */
  const onKey = (event) => {
    const { target } = event;
    if (!(event.key in ARROWS && target instanceof HTMLElement)) return;
    const [axis, direction] = ARROWS[event.key];
    const { handle } = target.dataset;
    const name = target.dataset.for ?? target.getAttribute("name") ?? "";
    if (handle !== undefined) stepHandle(stage, frames, handle, axis, direction);
    else if (!(name in frames.screen.sliders) || (target.dataset.for && axis === "x")) return;
    else stepSlider(stage, frames, target, name, direction);
    event.preventDefault();
    event.stopPropagation();
  };
  stage.root.addEventListener("keydown", onKey, { capture: true });
}

/** @type {(numbers: number[], from: number, direction: number) => number | undefined} */
function next(numbers, from, direction) {
  const beyond = numbers.filter((number) => direction * (number - from) > 0);
  return beyond.sort((a, b) => direction * (a - b))[0];
}

/** @type {(stage: Stage, frames: SavedFrames, input: HTMLElement, name: string, direction: number) => void} */
function stepSlider(stage, frames, input, name, direction) {
  const texts = frames.screen.sliders[name].filter((text) => text !== null);
  const box = input.parentElement?.querySelector("[type=number]");
  const from = Number(frames.shown[name] ?? box?.getAttribute("value"));
  const to = next(texts.map(Number), from, direction);
  const text = texts.find((item) => Number(item) === to);
  if (text) stage.change({ ...JSON.parse(input.dataset.also ?? "{}"), [name]: text }, "now");
}

/** @type {(stage: Stage, frames: SavedFrames, name: string, axis: "x" | "y", direction: number) => void} */
function stepHandle(stage, frames, name, axis, direction) {
  const places = frames.placesOf(name);
  const here = places.find(({ state }) =>
    Object.keys(frames.screen.sliders).every((slider) => state[slider] === frames.shown[slider]),
  );
  if (!here) return;
  const along = places.map((place) => place[axis]);
  const to = { ...here, [axis]: next(along, here[axis], direction) ?? here[axis] };
  stage.dragHandle([name, to.x, to.y]);
}
