// Frames from a saved table, in the socket's place. Every request snaps to a saved state.

import { FixedControls } from "./fixed-controls.js";
import { nearest, nearestState } from "./nearest.js";

/** @import { FrameTable } from "../../../kit/live/browser/frame-table.js" */
/** @import { FrameListener, FrameSource, Handle, HandlePoint, Slots, Values } from "../../../kit/live/browser/types.js" */
/** @import { SavedPage, SavedScreen } from "./types.js" */

/** @implements {FrameSource} */
export class SavedFrames {
  isOpen = true;
  hasOpened = true;
  isBusy = false;
  failures = 0;

  /**
   * @param {SavedPage} page
   * @param {FrameTable} table
   * @param {FrameListener} listener
   * @param {(sliders: Values) => void} onTimelineMoved Given the sliders that the timeline moved.
   */
  constructor({ screens, first }, table, listener, onTimelineMoved) {
    this.screens = screens;
    this.screen = screens[first];
    this.shown = this.screen.opening;
    this.fixedControls = new FixedControls(this.screen, screens);
    this.table = table;
    this.listener = listener;
    this.onTimelineMoved = onTimelineMoved;
  }

  requestFrame() {
    const { values, point } = this.listener.takeRequest();
    const screen = this.screens.find(({ selectedBy }) =>
      Object.entries(selectedBy).every(([name, text]) => values[name] === text),
    );
    if (screen && screen !== this.screen) this.open(screen, values);
    else this.snap(values, point);
    const about = { done: true, changes: this.shown };
    this.listener.receiveFrame({ about, slots: this.slots() }, true);
  }

  close() {}

  /**
   * An independent setting keeps its value, if this screen has that too.
   * @param {SavedScreen} screen
   * @param {Values} values
   */
  open(screen, values) {
    this.screen = screen;
    this.shown = { ...screen.opening };
    for (const [name, texts] of Object.entries(screen.independent))
      if (texts.includes(values[name])) this.shown[name] = values[name];
    this.fixedControls = new FixedControls(screen, this.screens);
    this.onTimelineMoved({});
  }

  /**
   * @param {Values} values
   * @param {HandlePoint | null} point
   */
  snap(values, point) {
    const { screen, shown } = this;
    const wanted = { ...values };
    for (const name in screen.defaults) wanted[name] ??= screen.defaults[name];
    if (point) Object.assign(wanted, this.slidersAtHandle(point));
    const state = nearestState(screen, shown, wanted);
    this.shown = { ...screen.opening, ...state };
    for (const [name, texts] of Object.entries(screen.independent))
      this.shown[name] = texts.includes(wanted[name]) ? wanted[name] : null;
    const sliders = Object.keys(screen.sliders);
    const moved = sliders.filter((n) => wanted[n] === shown[n] && state[n] !== shown[n]);
    if (moved.length || sliders.some((name) => wanted[name] !== shown[name]))
      this.onTimelineMoved(Object.fromEntries(moved.map((name) => [name, state[name]])));
  }

  /**
   * The values of a handle's sliders that put it nearest to a point.
   * @param {HandlePoint} point
   * @returns {Values}
   */
  slidersAtHandle([name, x, y]) {
    const moved = this.screen.handles[name] ?? [];
    const places = this.placesOf(name);
    // The two axes may have different units.
    const [width, height] = [places.map((p) => p.x), places.map((p) => p.y)].map(
      (all) => Math.max(...all) - Math.min(...all) || 1,
    );
    const [best] = nearest(places, (p) => Math.hypot((p.x - x) / width, (p.y - y) / height));
    return best ? Object.fromEntries(moved.map((slider) => [slider, best.state[slider]])) : {};
  }

  /**
   * Every saved place of a handle, with the sliders that it does not move as they are.
   * @param {string} name
   */
  placesOf(name) {
    const { handles, sliders, states } = this.screen;
    const others = Object.keys(sliders).filter((slider) => !handles[name]?.includes(slider));
    return states
      .filter((state) => others.every((slider) => state[slider] === this.shown[slider]))
      .flatMap((state) => this.handlesIn(state).map((handle) => ({ ...handle, state })))
      .filter((handle) => handle.name === name);
  }

  /**
   * @param {Values} state
   * @returns {Handle[]}
   */
  handlesIn(state) {
    return Object.values(this.savedSlots({ ...this.screen.opening, ...state })).flatMap((parts) =>
      Array.isArray(parts) && parts.length > 1 ? parts[0].value.handles : [],
    );
  }

  /** @param {Values} values */
  savedSlots(values) {
    const frame = this.table.peek(values);
    if (!frame) throw new Error("This page lacks one of its frames. Save it again.");
    return frame.slots;
  }

  /** @returns {Slots} */
  slots() {
    const { independent, opening, selectedBy } = this.screen;
    const values = { ...this.shown };
    /** @type {Slots} */
    const separate = {};
    for (const name in independent) {
      const key = { ...selectedBy, [`only ${name}`]: values[name] ?? "" };
      Object.assign(separate, this.savedSlots(key));
      values[name] = opening[name];
    }
    const slots = { ...this.savedSlots(values), ...separate };
    for (const [name, parts] of Object.entries(slots))
      if (Array.isArray(parts)) slots[name] = this.fixedControls.adaptParts(parts);
    return slots;
  }
}
