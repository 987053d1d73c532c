// Asks the server for the frames of `ahead-plan.js` that the table lacks, within a budget.

import { aheadOfDrag, Motion, roundHandles } from "./ahead-plan.js";
import { keyOf } from "./frame-table.js";

/** @import { FrameTable } from "./frame-table.js" */
/** @import { FrameSocket } from "./socket.js" */
/** @import { Stage } from "./stage.js" */
/** @import { Frame, Values } from "./types.js" */

const PLAN_EVERY_MS = 50;
const MAX_IN_MESSAGE = 48; // `MAX_AHEAD` in connection.py
// For one position of the controls. The near frames may take twice as much.
const BUDGET = { bytes: 6 * 2 ** 20, seconds: 30, frames: 300 };
// If a request's first frame takes longer, a drag gets only the first frames of those ahead.
const SLOW_MS = 40;

export class WorkAhead {
  motion = new Motion();
  /** The position of the controls that `spent` and `answered` are for. */
  position = "";
  spent = { bytes: 0, seconds: 0, frames: 0 };
  /**
   * Each is asked for once, even if the server refused it or the table has dropped it.
   * @type {Set<string>}
   */
  answered = new Set();
  /** @type {Set<string>} */
  awaited = new Set();
  isForDrag = false;
  wholeFrameMs = 0;
  partialFrameMs = 0;
  timer = 0;

  /**
   * @param {Stage} stage
   * @param {FrameTable} table
   * @param {FrameSocket} socket
   */
  constructor(stage, table, socket) {
    this.stage = stage;
    this.table = table;
    this.socket = socket;
  }

  planSoon() {
    // The plan reads the sliders, so it waits for any frame that is being drawn.
    this.timer ||= setTimeout(() => this.stage.view.enqueue(() => this.plan()), PLAN_EVERY_MS);
  }

  /** Forget what was asked, since the server has, or since its answers would be outdated. */
  reset() {
    clearTimeout(this.timer);
    this.timer = 0;
    this.position = "";
    this.awaited.clear();
  }

  /** @param {Frame} frame */
  received({ about, bytes = 0 }) {
    const key = keyOf(about.values ?? {});
    const seconds = about.seconds ?? 0;
    this.spent.bytes += bytes;
    this.spent.seconds += seconds;
    this.spent.frames++;
    if (about.done) {
      this.answered.add(key);
      if (about.keep) this.wholeFrameMs = 1000 * seconds;
    } else this.partialFrameMs += (1000 * seconds - this.partialFrameMs) / 2;
    if (this.awaited.delete(key) && (!this.awaited.size || this.share >= 1)) this.planSoon();
  }

  /** The likely time to a new value's first frame. The socket's last answers may have been cached. */
  get firstFrameMs() {
    return Math.max(this.socket.answerMs, this.partialFrameMs || this.wholeFrameMs / 3);
  }

  /** The share of the budget that is spent. */
  get share() {
    const { bytes, seconds, frames } = this.spent;
    return Math.max(bytes / BUDGET.bytes, seconds / BUDGET.seconds, frames / BUDGET.frames);
  }

  plan() {
    const { socket, motion, stage } = this;
    this.timer = 0;
    if (document.hidden || !socket.isOpen) return;
    if (this.position !== keyOf(stage.values)) {
      this.position = keyOf(stage.values);
      this.spent = { bytes: 0, seconds: 0, frames: 0 };
      this.answered.clear();
    }
    // The end of a drag makes no event while the pointer stays down.
    if (motion.isMoving) this.planSoon();
    const plan = motion.isMoving ? this.planForDrag() : this.planForRest();
    const keys = plan.ahead.map((changes) => keyOf({ ...stage.values, ...changes }));
    const sameKeys = keys.join() === [...this.awaited].join();
    if (sameKeys && (!keys.length || this.isForDrag === "drag" in plan)) return;
    this.isForDrag = "drag" in plan;
    this.awaited = new Set(keys);
    socket.askAhead({ ...plan, values: stage.values });
  }

  planForDrag() {
    const { motion, stage } = this;
    const partial = this.firstFrameMs > SLOW_MS;
    const frameMs = Math.max(this.firstFrameMs, partial ? 0 : this.wholeFrameMs);
    const onDemand = stage.page.onDemand.includes(motion.slider?.name ?? "");
    // Quick answers to a fast drag would only be slowed by a second thread that draws.
    const useless = onDemand || (!partial && motion.stepsIn(frameMs) > 1);
    const ahead = (useless ? [] : aheadOfDrag(motion, frameMs)).filter((changes) =>
      this.isMissing(changes, partial),
    );
    return { ahead, drag: true, partial };
  }

  planForRest() {
    const { stage, table, share } = this;
    const keys = new Set([this.position]);
    /** @param {Values} changes */
    const isNew = (changes) => keys.size < keys.add(keyOf({ ...stage.values, ...changes })).size;
    // Until the frame on the screen can be kept, its neighbours cannot be either.
    const wanted = (table.peek(stage.values)?.complete ? roundHandles(stage) : [])
      .filter(({ changes, isNear }) => share < (isNear ? 2 : 1) && isNew(changes))
      .filter(({ changes }) => this.isMissing(changes, false))
      .slice(0, MAX_IN_MESSAGE);
    return {
      ahead: wanted.map(({ changes }) => changes),
      near: wanted.filter(({ isNear }) => isNear).length,
    };
  }

  /**
   * @param {Values} changes
   * @param {boolean} partialWillDo
   */
  isMissing(changes, partialWillDo) {
    const values = { ...this.stage.values, ...changes };
    const frame = this.table.peek(values);
    return !(frame && (frame.complete || partialWillDo)) && !this.answered.has(keyOf(values));
  }
}
