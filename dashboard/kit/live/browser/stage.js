// The stage: it holds the settings' values, asks for their frames, and reports them on release.
// It reaches the page only through a `Host`, and the server only through a `FrameSource`.

import { element } from "../../browser/dom.js";
import { Controls } from "./controls.js";
import { Timeline } from "./timeline.js";
import { View } from "./view.js";

/** @import { Frame, FrameListener, HandlePoint, Host, PageState, Slots, Values } from "./types.js" */
/** @typedef {"now" | "soon" | "on release"} AddressUpdate When the address follows a change. */

// A key may be pressed again at once, and the address should change only after the last press.
const KEY_PAUSE_MS = 350;
const POLL_MS = 300;
const NOT_LIVE = "No live connection: the charts update when you let go of a slider.";

/** @implements {FrameListener} */
export class Stage {
  /** @type {Values} */
  values = {};
  /**
   * Changes that the page has not confirmed, each with the release that carried it, if one has.
   * @type {Map<string, string | null>}
   */
  unconfirmed = new Map();
  /** @type {string | undefined} */
  lastMoved;
  /**
   * A handle's place, for the next request.
   * @type {HandlePoint | null}
   */
  draggedPoint = null;
  /**
   * A handle's place, for the next release.
   * @type {HandlePoint | null}
   */
  droppedPoint = null;
  hasUpdated = false;
  releaseTimer = 0;
  listeners = new AbortController();

  /**
   * Call `update` next, for the first frame.
   * @param {HTMLElement} container
   * @param {Host} host
   * @param {PageState} page
   */
  constructor(container, host, page) {
    const { signal } = this.listeners;
    this.host = host;
    this.page = page;
    this.root = container.appendChild(element("div", { className: "live", ariaBusy: "true" }));
    this.root.dataset.testid = "stage";
    this.view = new View(this);
    this.timeline = new Timeline(this);
    this.controls = new Controls(this, signal);
    this.source = host.connect(page, this);
    addEventListener("resize", () => this.view.fit(), { signal });
    // Nothing announces a change of theme, or of what stands above the stage.
    this.pollTimer = setInterval(
      () => (this.root.isConnected ? this.view.fit() : this.close()),
      POLL_MS,
    );
  }

  close() {
    clearInterval(this.pollTimer);
    clearTimeout(this.releaseTimer);
    this.listeners.abort();
    this.timeline.pause();
    this.source.close();
    this.view.closePanels();
  }

  /**
   * Take the result of a run of the page.
   * @param {PageState} page
   * @param {Slots} slots
   */
  update(page, slots) {
    const before = this.hasUpdated ? this.page : null;
    if (page.run === before?.run) return;
    this.hasUpdated = true;
    this.page = page;
    this.view.setCss(page.css);
    this.mergeValues(page);
    const newLayout = page.layout !== before?.layout;
    if (newLayout) this.view.enqueue(() => this.view.build());
    if (before && page.token !== before.token) {
      // A new session has not heard the releases that were sent to the last one.
      for (const name of this.unconfirmed.keys()) this.unconfirmed.set(name, null);
      this.source.close();
      this.source = this.host.connect(page, this);
    }
    if (newLayout || !this.source.isOpen) {
      this.receiveFrame(
        { about: { error: page.error, done: true }, slots },
        !this.unconfirmed.size,
      );
    }
    this.requestFrame();
  }

  /**
   * Take the page's values, but for those of which ours are newer.
   * @param {PageState} page
   */
  mergeValues({ values, transient, release }) {
    for (const [name, sentWith] of this.unconfirmed) {
      if (sentWith === release) this.unconfirmed.delete(name);
    }
    const ours = [...this.unconfirmed.keys(), ...transient].filter(
      (name) => name in values && name in this.values,
    );
    this.values = { ...values, ...this.valuesOf(ours) };
  }

  /** @param {string[]} names */
  valuesOf(names) {
    return Object.fromEntries(names.map((name) => [name, this.values[name]]));
  }

  /**
   * @param {Values} changes
   * @param {AddressUpdate} when
   */
  change(changes, when) {
    Object.assign(this.values, changes);
    for (const name in changes) this.unconfirmed.set(name, null);
    this.requestFrame();
    clearTimeout(this.releaseTimer);
    if (when === "now") this.release();
    if (when === "soon") this.releaseSoon();
  }

  /** @param {HandlePoint} point */
  dragHandle(point) {
    this.draggedPoint = point;
    this.requestFrame();
  }

  /**
   * @param {HandlePoint} point
   * @param {boolean} live Whether to ask for its frame, rather than wait for the page's.
   * @param {"now" | "soon"} when
   */
  dropHandle(point, live, when = "now") {
    if (this.droppedPoint && this.droppedPoint[0] !== point[0]) this.release();
    if (live) this.dragHandle(point);
    this.droppedPoint = point;
    if (when === "now") this.release();
    else this.releaseSoon();
  }

  releaseSoon() {
    clearTimeout(this.releaseTimer);
    this.releaseTimer = setTimeout(() => this.release(), KEY_PAUSE_MS);
  }

  /** Report the changes to the page, which writes them into the address. */
  release({ evenIfUnchanged = false } = {}) {
    const { transient } = this.page;
    const { isOpen, failures, hasOpened } = this.source;
    const point = this.droppedPoint;
    if (isOpen) for (const name of transient) this.unconfirmed.delete(name);
    if (!(evenIfUnchanged || point || [...this.unconfirmed.values()].includes(null))) return;
    const id = `${Date.now()}-${Math.random().toString(36).slice(2, 8)}`;
    const names = [...this.unconfirmed.keys()];
    for (const name of names) this.unconfirmed.set(name, id);
    const changes = this.valuesOf([...names, ...transient]);
    this.droppedPoint = null;
    if (!isOpen) this.view.setBusy(true);
    this.host.reportRelease({
      id,
      changes,
      point,
      offline: !isOpen,
      unreachable: failures > 0 && !hasOpened,
    });
  }

  requestFrame() {
    if (!this.source.isOpen && !this.unconfirmed.size) return;
    this.source.requestFrame();
    if (!this.source.isHit) this.view.awaitFrame();
  }

  takeRequest() {
    const point = this.draggedPoint;
    this.draggedPoint = null;
    return { values: this.values, point };
  }

  /**
   * @param {Frame} frame
   * @param {boolean} isNewest
   */
  receiveFrame(frame, isNewest) {
    Object.assign(this.values, frame.about.changes);
    this.view.show(frame, isNewest);
  }

  connectionChanged() {
    const { isOpen, failures } = this.source;
    this.root.dataset.socket = isOpen ? "open" : "closed";
    // One failure may be mended by the next try, before anyone could read of it.
    if (isOpen || failures > 1) this.view.notice.textContent = isOpen ? "" : NOT_LIVE;
    if (this.controls.draggedSlider) return;
    // The page takes over: what the socket left undrawn, and the work that it did when idle.
    if (!isOpen && failures === 1) this.release({ evenIfUnchanged: true });
    // Changes that were made while the server was down reach the address.
    if (isOpen) this.release();
  }
}
