// Puts frames on the screen: each slot's chart or HTML, the error, and the dimming of a wait.

import { element, findAll } from "../../browser/dom.js";
import { Curves } from "./curves.js";
import { Panel } from "./panel.js";
import { readTheme } from "./theme.js";
import { replaceHtml, updateHtml } from "./update-html.js";

/** @import { Plotly } from "../../browser/plotly-types.js" */
/** @import { Stage } from "./stage.js" */
/** @import { Frame, FrameInfo, Part } from "./types.js" */
/** @typedef {Record<string, { stale: boolean, parts?: Part[] | null }>} SlotUpdates */

// An answer that comes sooner dims nothing, and so restyles nothing.
const DIM_AFTER_MS = 300;
// These tell a program that a score's curves are drawn.
const SCORE_HOOKS = ["data-method", "data-mse", "data-score", "data-k"];

export class View {
  css = element("style");
  error = element("p", { className: "live-error" });
  scene = element("div", { className: "scene" });
  notice = element("p", { className: "live-notice" });
  /** @type {Map<HTMLElement, Panel>} */
  panels = new Map();
  /**
   * The frames that have come since the last was drawn, merged.
   * @type {{ about: FrameInfo, isNewest: boolean, slots: SlotUpdates } | null}
   */
  undrawn = null;
  /** @type {Plotly | null} */
  plotly = null;
  /** @type {Promise<unknown>} */
  queue = Promise.resolve();
  curves = new Curves();
  dimTimer = 0;

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    this.root = stage.root;
    this.error.setAttribute("role", "alert");
    this.notice.setAttribute("role", "status");
    this.root.append(this.css, this.error, this.scene, this.notice);
    /** @type {import("./theme.js").Theme | null} */
    this.theme = null;
  }

  /**
   * Drawing is asynchronous in Plotly, so every piece of it waits for the one before.
   * @param {() => unknown} task
   */
  enqueue(task) {
    this.queue = this.queue.then(task).catch((error) => {
      this.error.textContent = error.message;
      reportError(error);
    });
  }

  /** Lay out the page's empty slots. */
  async build() {
    this.closePanels();
    this.scene.innerHTML = this.stage.page.layout;
    this.fit();
    if (!this.plotly) await this.paintTextFirst();
    this.plotly = await this.stage.host.loadPlotly(this.stage.page);
  }

  /** Plotly's script holds the page up for a second, so the words and scores come before it. */
  async paintTextFirst() {
    for (const slot of findAll(this.scene, "[data-slot]")) {
      const parts = this.undrawn?.slots[slot.dataset.slot ?? ""]?.parts;
      if (parts !== undefined) slot.hidden = !parts;
      if (parts?.length === 1) replaceHtml(slot, parts[0].value);
    }
    for (const score of findAll(this.scene, "[data-method]"))
      for (const name of SCORE_HOOKS) score.removeAttribute(name);
    clearTimeout(this.dimTimer); // these scores are not waiting for newer ones
    // A hidden tab paints nothing.
    if (!document.hidden)
      await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  }

  closePanels() {
    for (const panel of this.panels.values()) panel.close();
    this.panels.clear();
  }

  /** Follow the stage's place in the window, and the theme. */
  fit() {
    const scrolled = this.stage.host.scrollContainer()?.scrollTop ?? 0;
    const top = `${Math.round(this.root.getBoundingClientRect().top + scrolled)}px`;
    if (this.root.style.getPropertyValue("--top") !== top)
      this.root.style.setProperty("--top", top);
    const theme = readTheme(this.root);
    if (JSON.stringify(theme) === JSON.stringify(this.theme)) return;
    this.theme = theme;
    for (const panel of this.panels.values()) this.enqueue(() => panel.draw());
  }

  // Here and below, the page is written to only on a change, since each write restyles it.
  /** @param {string} css */
  setCss(css) {
    if (this.css.textContent !== css) this.css.textContent = css;
  }

  get isBusy() {
    return this.root.ariaBusy === "true";
  }

  /** @param {boolean} busy */
  setBusy(busy) {
    if (this.isBusy !== busy) this.root.ariaBusy = String(busy);
  }

  awaitFrame() {
    this.setBusy(true);
    this.dimTimer ||= setTimeout(() => this.root.classList.add("waiting"), DIM_AFTER_MS);
  }

  /**
   * @param {Frame} frame
   * @param {boolean} isNewest
   */
  show({ about, slots }, isNewest) {
    if (!this.undrawn) this.enqueue(() => this.draw());
    const updates = this.undrawn?.slots ?? {};
    for (const [name, parts] of Object.entries(slots)) {
      // A dimmed slot must not lose content that has come but is not yet drawn.
      updates[name] =
        parts === "stale" ? { stale: true, parts: updates[name]?.parts } : { stale: false, parts };
    }
    this.undrawn = { about, isNewest, slots: updates };
  }

  async draw() {
    if (!this.undrawn) return;
    const { about, isNewest, slots } = this.undrawn;
    const { controls, timeline } = this.stage;
    this.undrawn = null;
    const { charts, texts } = this.prepareSlots(slots);
    for (const [panel, parts] of charts) await panel.show(parts);
    // Numbers come after their curves. A canvas that draws text restyles a page that has changed,
    // so writing nothing before this point also keeps a frame to one restyling.
    for (const [panel] of charts) panel.showWords();
    const stillNewest = isNewest && !this.stage.source.isBusy && !this.undrawn;
    for (const [slot, html] of texts) {
      this.panels.get(slot)?.close();
      if (this.panels.delete(slot)) slot.replaceChildren();
      updateHtml(
        slot,
        html,
        (input) => controls.inUse(input, stillNewest),
        (fresh) => this.curves.complete(fresh),
      );
    }
    const error = about.error ?? "";
    if (this.error.textContent !== error) this.error.textContent = error;
    clearTimeout(this.dimTimer);
    this.dimTimer = 0;
    if (this.root.classList.contains("waiting")) this.root.classList.remove("waiting");
    if (!stillNewest) return;
    this.setBusy(!about.done);
    if (about.done) timeline.frameDrawn();
  }

  /**
   * Dim, hide or reveal each slot, and return the charts and the HTML that are to be drawn.
   * @param {SlotUpdates} updates
   */
  prepareSlots(updates) {
    /** @type {[Panel, Part[]][]} */
    const charts = [];
    /** @type {[HTMLElement, string][]} */
    const texts = [];
    let layoutChanged = false;
    for (const slot of findAll(this.scene, "[data-slot]")) {
      const update = updates[slot.dataset.slot ?? ""];
      if (!update) continue;
      const { parts, stale } = update;
      slot.classList.toggle("stale", stale);
      if (parts === undefined) continue;
      if (slot.hidden !== !parts) {
        slot.hidden = !parts;
        layoutChanged = true;
      }
      if (parts?.length === 1) texts.push([slot, parts[0].value]);
      else if (parts) {
        const panel = this.panels.get(slot) ?? new Panel(slot, this.stage);
        this.panels.set(slot, panel);
        charts.push([panel, parts]);
      }
    }
    // Sizes are read together, and only if they may have changed, since that lays the page out.
    for (const panel of this.panels.values()) if (layoutChanged || !panel.size) panel.measure();
    return { charts, texts };
  }
}
