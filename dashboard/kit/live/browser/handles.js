// The points of a chart that can be moved, by mouse, finger or arrow keys. Each has a button.

import { element } from "../../browser/dom.js";
import { axisScale, clamp } from "./pixels.js";

/** @import { PlotElement } from "../../browser/plotly-types.js" */
/** @import { Stage } from "./stage.js" */
/** @import { Handle, HandlePoint } from "./types.js" */

const TAP_PIXELS = 12; // a finger that moves further has not tapped
const KEY_STEPS_PER_AXIS = 50;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

/** @type {(button: HTMLElement, pixel: number[]) => void} */
function moveButton(button, [left, top]) {
  Object.assign(button.style, { left: `${left}px`, top: `${top}px` });
}

export class Handles {
  /** @type {HTMLElement[]} */
  buttons = [];
  /** @type {string | null} */
  draggedName = null;
  pointerType = "";
  pressedPixel = [0, 0];

  /**
   * @param {HTMLElement} plot
   * @param {PlotElement} axes
   * @param {Stage} stage
   * @param {() => Handle[]} current The chart's handles, as they then are.
   */
  constructor(plot, axes, stage, current) {
    this.plot = plot;
    this.axes = axes;
    this.stage = stage;
    this.current = current;
    plot.addEventListener("pointerdown", (event) => this.onPointerDown(event));
    plot.addEventListener("pointerup", (event) => this.onTap(event));
    plot.addEventListener("keydown", (event) => this.onKey(event));
  }

  scales() {
    return ["x", "y"].map((id) => axisScale(this.axes._fullLayout, id));
  }

  place() {
    const handles = this.current();
    this.plot.classList.toggle("draggable", handles[0]?.anywhere ?? false);
    while (this.buttons.length > handles.length) this.buttons.pop()?.remove();
    handles.forEach(({ name, label, live, x, y }, i) => {
      this.buttons[i] ??= this.plot.appendChild(element("button", { className: "knob" }));
      const button = this.buttons[i];
      button.title = label;
      button.ariaLabel = `${label}; arrow keys move it`;
      button.dataset.handle = name;
      if (this.draggedName === name && !live) return;
      const pixel = this.scales().map((scale, axis) =>
        clamp(scale([x, y][axis]), scale.start, scale.start + scale.size),
      );
      moveButton(button, pixel);
    });
  }

  /** @param {PointerEvent} event */
  pixelOf(event) {
    const box = this.plot.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  /**
   * @param {Handle} handle
   * @param {PointerEvent} event
   * @returns {HandlePoint}
   */
  pointOf(handle, event, offset = [0, 0]) {
    const pixel = this.pixelOf(event);
    const [x, y] = this.scales().map((scale, axis) => scale.invert(pixel[axis] + offset[axis]));
    return [handle.name, x, y];
  }

  /** @param {PointerEvent} event */
  onPointerDown(event) {
    const pressed = this.buttons.indexOf(/** @type {HTMLElement} */ (event.target));
    const onButton = pressed >= 0;
    const handle = this.current()[onButton ? pressed : 0];
    const button = this.buttons[onButton ? pressed : 0];
    this.pointerType = event.pointerType;
    this.pressedPixel = this.pixelOf(event);
    if (!handle || event.button) return;
    if (!onButton && (!handle.anywhere || this.pointerType === "touch")) return;
    const offset = this.scales().map((scale, axis) =>
      handle.relative ? scale([handle.x, handle.y][axis]) - this.pressedPixel[axis] : 0,
    );
    const listeners = new AbortController();
    /** @type {HandlePoint | undefined} */
    let point;
    /** @param {PointerEvent} event */
    const move = (event) => {
      point = this.pointOf(handle, event, offset);
      const [, ...place] = point;
      if (handle.live && this.stage.source.isOpen) this.stage.dragHandle(point);
      else
        moveButton(
          button,
          this.scales().map((scale, axis) => scale(place[axis])),
        );
    };
    const drop = () => {
      listeners.abort();
      this.draggedName = null;
      if (point) this.stage.dropHandle(point, handle.live);
    };
    event.preventDefault();
    button.focus({ preventScroll: true });
    this.draggedName = handle.name;
    this.plot.setPointerCapture(event.pointerId);
    const { signal } = listeners;
    this.plot.addEventListener("pointermove", move, { signal });
    this.plot.addEventListener("pointerup", drop, { signal });
    this.plot.addEventListener("pointercancel", drop, { signal });
    if (!onButton && !handle.relative) move(event);
  }

  /**
   * A finger that lands may yet scroll, so away from a button only a whole tap moves the handle.
   * A scroll ends in pointercancel; Plotly then makes up a click, so that cannot be listened for.
   * @param {PointerEvent} event
   */
  onTap(event) {
    const [handle] = this.current();
    if (this.pointerType !== "touch" || !handle?.anywhere || handle.relative || this.draggedName)
      return;
    if (
      this.pixelOf(event).some(
        (place, axis) => Math.abs(place - this.pressedPixel[axis]) > TAP_PIXELS,
      )
    )
      return;
    this.stage.dropHandle(this.pointOf(handle, event), handle.live);
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const handle = this.current()[this.buttons.indexOf(/** @type {HTMLElement} */ (event.target))];
    const direction = ARROWS[event.key];
    if (!handle || !direction) return;
    event.preventDefault();
    // A key may be pressed again before the last press is drawn.
    const { droppedPoint, source, view } = this.stage;
    const isAhead = view.isBusy && droppedPoint?.[0] === handle.name;
    const from = isAhead ? [droppedPoint[1], droppedPoint[2]] : [handle.x, handle.y];
    const [x, y] = this.scales().map((scale, axis) => {
      if (!direction[axis]) return from[axis];
      if (handle.nudge) return from[axis] + direction[axis] * handle.nudge[axis];
      const sign = axis ? -direction[axis] : direction[axis]; // pixels count downwards
      return scale.invert(scale(from[axis]) + (sign * scale.size) / KEY_STEPS_PER_AXIS);
    });
    this.stage.dropHandle(
      [handle.name, x, y],
      handle.live,
      source.isOpen && handle.live ? "soon" : "now",
    );
  }
}
