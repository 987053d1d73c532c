// Frames from the table where it has them, and otherwise from the socket, which also fills it.

import { FrameTable, keyOf } from "./frame-table.js";
import { WorkAhead } from "./work-ahead.js";

/** @import { FrameSocket } from "./socket.js" */
/** @import { Stage } from "./stage.js" */
/** @import { Frame, FrameListener, FrameSource, HandlePoint, Values } from "./types.js" */

// After a stored frame, the server is told where the controls rest, for its idle work.
const REST_MS = 500;
// A drag is about to reach a stored frame, so a missing one is asked for only if the drag stops.
const STOPPED_MS = 80;
const MAX_STEPS_BEHIND = 24;

/** @implements {FrameSource} */
export class TableSource {
  table = new FrameTable();
  /** The page's version that the table's frames belong to. */
  version = -1;
  /** The frame on the screen is the stored one for the present values, and is complete. */
  isHit = false;
  /** Answers up to this request are stored but not shown: a later frame is on the screen. */
  outdatedId = 0;
  lastCompleteId = 0;
  askedKey = "";
  shownKey = "";
  /** @type {HandlePoint | null} */
  point = null;
  askTimer = 0;
  listeners = new AbortController();

  /**
   * @param {Stage} stage
   * @param {(listener: FrameListener) => FrameSocket} connect
   */
  constructor(stage, connect) {
    const { signal } = this.listeners;
    this.stage = stage;
    this.socket = connect(this);
    this.ahead = new WorkAhead(stage, this.table, this.socket);
    stage.root.addEventListener(
      "input",
      ({ target }) => {
        if (target instanceof HTMLInputElement && target.type === "range")
          this.ahead.motion.record(target);
      },
      { signal, capture: true },
    );
    // A button of the page may depend on the timeline's place, which only a request makes known.
    for (const type of ["pointerdown", "keydown"]) {
      document.addEventListener(type, (event) => this.askBeforeLeaving(event), {
        signal,
        capture: true,
      });
    }
    document.addEventListener("visibilitychange", () => this.visibilityChanged(), { signal });
  }

  get isOpen() {
    return this.socket.isOpen;
  }

  get hasOpened() {
    return this.socket.hasOpened;
  }

  get failures() {
    return this.socket.failures;
  }

  get isBusy() {
    return !this.isHit && (this.socket.isBusy || this.askTimer !== 0);
  }

  close() {
    clearTimeout(this.askTimer);
    this.listeners.abort();
    this.ahead.reset();
    this.socket.close();
  }

  requestFrame() {
    const { values, point } = this.stage.takeRequest();
    this.point = point ?? this.point;
    this.followVersion();
    this.cancelAsk();
    this.ahead.planSoon();
    const stored = this.point ? undefined : this.table.get(values);
    this.isHit = stored?.complete ?? false;
    if (stored) {
      this.showStored(values, true);
      this.askAfter(this.isHit ? REST_MS : STOPPED_MS);
    } else if (this.point) this.ask();
    else {
      this.showPassedFrame();
      if (this.isNearStoredFrame()) this.askAfter(STOPPED_MS);
      else this.ask();
    }
  }

  /** Drop every frame if the page has changed something that they depend on. */
  followVersion() {
    if (this.version === this.stage.page.version) return;
    this.version = this.stage.page.version;
    this.askedKey = "";
    this.table.clear();
    this.ahead.reset();
  }

  /**
   * @param {Values} values
   * @param {boolean} isNewest
   */
  showStored(values, isNewest) {
    const { slots, complete } = this.table.get(values) ?? { slots: {}, complete: false };
    this.shownKey = keyOf(values);
    if (this.shownKey !== this.askedKey) {
      this.askedKey = "";
      this.outdatedId = this.socket.lastId;
      this.socket.abandonRequest();
    }
    this.stage.receiveFrame({ about: { done: complete }, slots }, isNewest);
  }

  /**
   * The values at some steps further along a drag.
   * @param {number} steps
   */
  valuesAfter(steps) {
    const { motion } = this.ahead;
    const changes = motion.isMoving && motion.changesAfter(steps);
    return changes ? { ...this.stage.values, ...changes } : null;
  }

  /** Show the latest stored frame that a drag has passed since the one on the screen, if any. */
  showPassedFrame() {
    let latest = null;
    for (let steps = 1; steps <= MAX_STEPS_BEHIND; steps++) {
      const values = this.valuesAfter(-steps);
      if (!values) return false;
      if (keyOf(values) === this.shownKey) {
        if (latest) this.showStored(latest, false);
        return latest !== null;
      }
      if (!latest && this.table.peek(values)) latest = values;
    }
    return false;
  }

  /** Whether a drag will reach a stored frame before the server could answer. */
  isNearStoredFrame() {
    const reach = Math.min(this.ahead.motion.stepsIn(this.ahead.firstFrameMs), MAX_STEPS_BEHIND);
    for (let steps = 1; steps <= reach; steps++) {
      const values = this.valuesAfter(steps);
      if (values && this.table.peek(values)) return true;
    }
    return false;
  }

  ask() {
    this.cancelAsk();
    if (document.hidden) return;
    if (this.isHit && this.stage.timeline.playing) this.askAfter(REST_MS);
    else if (!this.isHit || this.askedKey !== keyOf(this.stage.values)) this.socket.requestFrame();
  }

  /** @param {number} milliseconds */
  askAfter(milliseconds) {
    this.cancelAsk();
    this.askTimer = setTimeout(() => this.ask(), milliseconds);
  }

  /** @param {Event} event */
  askBeforeLeaving(event) {
    if (!this.askTimer || event.composedPath().includes(this.stage.root)) return;
    this.cancelAsk();
    this.socket.requestFrame();
  }

  cancelAsk() {
    clearTimeout(this.askTimer);
    this.askTimer = 0;
  }

  visibilityChanged() {
    this.askedKey = "";
    this.ahead.reset();
    if (!document.hidden) return this.requestFrame();
    this.socket.abandonRequest();
    this.socket.askAhead({ ahead: [] });
  }

  takeRequest() {
    const request = this.stage.takeRequest();
    const point = request.point ?? this.point;
    this.point = null;
    this.askedKey = point ? "" : keyOf(request.values);
    return { ...request, point };
  }

  /**
   * @param {Frame} frame
   * @param {boolean} isNewest
   */
  receiveFrame(frame, isNewest) {
    const { about } = frame;
    const key = keyOf(about.values ?? {});
    this.store(frame);
    if (about.id === undefined) {
      this.ahead.received(frame);
      if (this.isHit || this.point || !about.keep) return;
      if (key === keyOf(this.stage.values) && key !== this.askedKey) this.requestFrame();
      else if (this.showPassedFrame()) this.askAfter(STOPPED_MS);
      return;
    }
    if (about.done && !this.ahead.awaited.size) this.ahead.planSoon();
    // The stored frame stays until there is a whole one, of the same values, to replace it.
    if (about.id <= this.outdatedId || (this.isHit && !(about.done && key === this.shownKey)))
      return;
    this.shownKey = key;
    this.stage.receiveFrame(frame, this.isHit || (isNewest && !this.askTimer));
  }

  /** @param {Frame} frame */
  store({ about: { id, values, done, keep, version, error }, slots }) {
    if (!values || !keep || error || version !== this.version) return;
    const before = this.table.peek(values);
    if (id === undefined) {
      if (!before?.complete) this.table.add(values, slots, done);
    } else if (done && id !== this.lastCompleteId) {
      this.lastCompleteId = id;
      this.table.add(values, slots);
    } else if (done && before?.complete) {
      // Idle work has improved some of its slots.
      this.table.add(values, { ...before.slots, ...slots });
    }
  }

  connectionChanged() {
    this.askedKey = "";
    this.ahead.reset();
    this.stage.connectionChanged();
    if (this.isOpen) this.requestFrame();
  }
}
