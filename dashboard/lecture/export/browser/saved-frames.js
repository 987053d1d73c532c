// Frames from a saved table, in the socket's place. Every request snaps to a saved state.

import { FixedControls } from "./fixed-controls.js";
import { nearest, nearestState } from "./nearest.js";

/** @import { FrameListener, FrameSource, Handle, HandlePoint, Slots, Values } from "../../../kit/live/browser/types.js" */
/** @import { Table } from "./table.js" */
/** @import { SavedPage, SavedScreen } from "./types.js" */

/** @implements {FrameSource} */
export class SavedFrames {
  isOpen = true;
  hasOpened = true;
  isBusy = false;
  failures = 0;
  /**
   * By state, since each step of a handle's drag searches them all.
   * @type {Map<Values, Handle[]>}
   */
  handles = new Map();

  /**
   * @param {SavedPage} page
   * @param {Table[]} tables One for each screen.
   * @param {FrameListener} listener
   * @param {(sliders: Values) => void} onTimelineMoved Given the sliders that the timeline moved.
   */
  constructor({ screens, first }, tables, listener, onTimelineMoved) {
    this.screens = screens;
    this.screen = screens[first];
    this.shown = this.screen.opening;
    this.state = nearestState(this.screen, this.shown, this.shown);
    this.fixedControls = new FixedControls(this.screen, screens);
    this.tables = tables;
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
   * @param {SavedScreen} screen
   * @param {Values} values
   */
  open(screen, values) {
    this.screen = screen;
    this.showState(nearestState(screen, screen.opening, screen.opening), values);
    this.fixedControls = new FixedControls(screen, this.screens);
    this.onTimelineMoved({});
  }

  /**
   * An independent setting takes the value that is wanted, if this screen has that.
   * @param {Values} state
   * @param {Values} wanted
   */
  showState(state, wanted) {
    this.state = state;
    this.shown = { ...this.screen.opening, ...state };
    for (const [name, frames] of Object.entries(this.screen.independent))
      this.shown[name] = Object.hasOwn(frames, wanted[name] ?? "") ? wanted[name] : null;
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
    this.showState(state, wanted);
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
    const handles =
      this.handles.get(state) ??
      Object.values(this.frame(this.screen.states.indexOf(state))).flatMap((parts) =>
        Array.isArray(parts) && parts.length > 1 ? parts[0].value.handles : [],
      );
    this.handles.set(state, handles);
    return handles;
  }

  /** @param {number} number */
  frame(number) {
    return this.tables[this.screens.indexOf(this.screen)].frame(number);
  }

  /** @returns {Slots} */
  slots() {
    const slots = this.frame(this.screen.states.indexOf(this.state));
    for (const [name, frames] of Object.entries(this.screen.independent))
      Object.assign(slots, this.frame(frames[this.shown[name] ?? ""]));
    for (const [name, parts] of Object.entries(slots))
      if (Array.isArray(parts)) slots[name] = this.fixedControls.adaptParts(parts);
    return slots;
  }
}
