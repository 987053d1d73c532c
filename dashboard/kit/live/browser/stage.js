// The stage: it holds the settings' values, hears the controls, and shows each frame.

// A key may be pressed again at once, and the address should change only when the hand rests.
const KEYS_REST_MS = 350;
// An answer that comes within a blink dims nothing, and so restyles nothing.
const DIM_MS = 300;
const NOT_LIVE = "No live connection: the charts update when you let go of a slider.";

class Stage {
  values = {};
  // Changes that the page has not confirmed, each with the release that carried it, if one has.
  unconfirmed = new Map();
  panels = new Map();
  pending = {};
  work = Promise.resolve();
  calm = matchMedia("(prefers-reduced-motion: reduce)");
  timeline = new Timeline(this);
  ended = new AbortController();

  constructor(host) {
    this.root = host.appendChild(document.createElement("div"));
    this.root.innerHTML = '<style></style><p class="live-error" role="alert"></p><div class="scene"></div>'
      + '<p class="live-notice" role="status"></p>';
    [this.css, this.error, this.scene, this.notice] = this.root.children;
    this.root.className = "live";
    this.root.dataset.testid = "stage";
    this.root.ariaBusy = true;
    const on = (target, name, act) => target.addEventListener(name, act, { signal: this.ended.signal });
    on(this.root, "input", ({ target }) => this.input(target));
    on(this.root, "change", ({ target }) => this.entered(target));
    on(this.root, "click", ({ target }) => this.pressed(target));
    on(this.root, "pointerdown", ({ target }) => (this.gripped = target.type === "range" ? target : null));
    on(this.root, "focusout", ({ target }) => (target.typing = false));
    for (const name of ["pointerup", "pointercancel"]) on(window, name, () => this.letGo());
    on(window, "resize", () => this.fit());
    // Nothing announces a change of theme, or of what stands above the stage.
    this.watch = setInterval(() => (this.root.isConnected ? this.fit() : this.close()), 300);
  }

  close() {
    clearInterval(this.watch);
    clearTimeout(this.resting);
    this.ended.abort();
    this.timeline.set(false);
    this.link?.close();
    this.panels.forEach((panel) => panel.close());
    this.panels.clear();
  }

  // The page's script has run.
  fromPage({ data, setStateValue }) {
    const { about, slots } = new Decoder().decode(data.slice().buffer);
    this.tellPage = setStateValue;
    if (about.run === this.about?.run) return;
    const rebuilt = about.layout !== this.about?.layout;
    this.about = about;
    if (this.css.textContent !== about.css) this.css.textContent = about.css;
    for (const [name, release] of this.unconfirmed) {
      if (release === about.release) this.unconfirmed.delete(name);
    }
    const ours = (name) => this.unconfirmed.has(name) || about.transient.includes(name);
    const kept = ([name, text]) => [name, ours(name) && name in this.values ? this.values[name] : text];
    this.values = Object.fromEntries(Object.entries(about.values).map(kept));
    if (rebuilt) this.later(() => this.build());
    if (this.link?.token !== about.token) {
      // A new session has not heard the releases that were sent to the last one.
      for (const name of this.unconfirmed.keys()) this.unconfirmed.set(name, null);
      this.link?.close();
      this.link = new Link(served(about.base, about.socket), about.token, this);
    }
    if (rebuilt || !this.link.open) this.answered({ about: { ...about, done: true }, slots }, !this.unconfirmed.size);
    this.ask();
  }

  async build() {
    this.panels.forEach((panel) => panel.close());
    this.panels.clear();
    this.scene.innerHTML = this.about.layout;
    this.fit();
    this.Plotly = await loadPlotly(this.about.base, this.about.plotly);
  }

  // Drawing is asynchronous in Plotly, so every piece of it waits for the one before.
  later(task) {
    this.work = this.work.then(task).catch((error) => {
      this.error.textContent = error.message;
      reportError(error);
    });
  }

  fit() {
    const main = this.root.closest("[data-testid=stMain]");
    const top = `${Math.round(this.root.getBoundingClientRect().top + (main?.scrollTop ?? 0))}px`;
    if (this.root.style.getPropertyValue("--top") !== top) this.root.style.setProperty("--top", top);
    const style = getComputedStyle(this.root);
    const look = {
      scale: parseFloat(style.fontSize) / 14,
      font: style.fontFamily,
      ink: style.color,
      paper: style.getPropertyValue("--st-background-color") || "white",
      ratio: Math.min(devicePixelRatio, 2),
      coarse: matchMedia("(pointer: coarse)").matches,
    };
    if (JSON.stringify(look) === JSON.stringify(this.look)) return;
    this.look = look;
    this.panels.forEach((panel) => this.later(() => panel.draw()));
  }

  // ---- The hand

  input(target) {
    if (target.type === "number") target.typing = true;
    if (target.type !== "range") return;
    let text = target.value;
    if ("log" in target.dataset) {
      const box = target.parentElement.querySelector("[type=number]"), value = 10 ** text;
      const round = "whole" in target.dataset ? Math.round(value) : Number(value.toPrecision(3));
      text = String(Math.min(Math.max(round, box.min), box.max));
    }
    if ("timeline" in target.dataset) {
      this.timeline.set(false);
      if (text === target.max) text = target.dataset.end ?? null;
    }
    this.moved(target, target.name, text, this.gripped === target ? "on release" : "soon");
  }

  entered(target) {
    if (target.type !== "number" || !target.reportValidity()) return;
    target.typing = false;
    this.moved(target, target.dataset.for, target.value === "" ? null : String(Number(target.value)), "soon");
  }

  moved(input, name, text, when) {
    if (!this.about.transient.includes(name)) this.touched = name;
    this.change({ ...JSON.parse(input.dataset.also ?? "{}"), [name]: text }, when);
  }

  // A button with `data-new-screen` replaces all that is shown, so the visitor starts at the top.
  pressed(target) {
    const element = target.closest("[data-set], [data-play], [data-open-sidebar]");
    if (!element) return;
    if ("newScreen" in element.dataset) {
      this.timeline.set(false);
      this.root.closest("[data-testid=stMain]")?.scrollTo(0, 0);
    }
    if ("set" in element.dataset) this.change(JSON.parse(element.dataset.set), "now");
    else if ("openSidebar" in element.dataset) document.querySelector("[data-testid=stExpandSidebarButton]")?.click();
    else if (this.timeline.playing) this.timeline.set(false);
    else this.timeline.play();
  }

  letGo() {
    if (!this.gripped) return;
    this.gripped = null;
    this.release();
  }

  drag(point) {
    this.point = point;
    this.ask();
  }

  // With `soon`, the address follows only once the keys rest.
  drop(point, live, soon = false) {
    if (this.dropped && this.dropped[0] !== point[0]) this.release();
    if (live) this.drag(point);
    this.dropped = point;
    if (!soon) return this.release();
    clearTimeout(this.resting);
    this.resting = setTimeout(() => this.release(), KEYS_REST_MS);
  }

  // `when` the address should follow: "now", "soon" or "on release".
  change(changes, when) {
    Object.assign(this.values, changes);
    for (const name in changes) this.unconfirmed.set(name, null);
    this.ask();
    clearTimeout(this.resting);
    if (when === "now") this.release();
    if (when === "soon") this.resting = setTimeout(() => this.release(), KEYS_REST_MS);
  }

  release(anyway = false) {
    const { transient } = this.about, point = this.dropped ?? null;
    if (this.link.open) transient.forEach((name) => this.unconfirmed.delete(name));
    if (!(anyway || point || [...this.unconfirmed.values()].includes(null))) return;
    const id = `${Date.now()}-${Math.random().toString(36).slice(2, 8)}`;
    const names = [...this.unconfirmed.keys()];
    names.forEach((name) => this.unconfirmed.set(name, id));
    const changes = Object.fromEntries([...names, ...transient].map((name) => [name, this.values[name]]));
    this.dropped = null;
    const { open, failures, everOpened } = this.link;
    this.root.ariaBusy = !open || this.root.ariaBusy;
    this.tellPage("release", { id, changes, point, offline: !open, unreachable: failures > 0 && !everOpened });
  }

  // ---- The socket

  ask() {
    if (!this.link.open && !this.unconfirmed.size) return;
    if (this.root.ariaBusy !== "true") this.root.ariaBusy = true;
    this.dimming ??= setTimeout(() => this.root.classList.add("waiting"), DIM_MS);
    this.link.ask();
  }

  request() {
    const { values, touched, point } = this;
    this.point = null;
    return { values, touched, point };
  }

  linkChanged() {
    const { open, failures } = this.link;
    this.root.dataset.socket = open ? "open" : "closed";
    // One failure may be mended by the next try, before anyone could read of it.
    if (open || failures > 1) this.notice.textContent = open ? "" : NOT_LIVE;
    if (this.gripped) return;
    // The page takes over: what the socket left undrawn, and the work that it did when idle.
    if (!open && failures === 1) this.release(true);
    // Changes that were made while the server was down reach the address.
    if (open) this.release();
  }

  answered({ about, slots }, newest) {
    Object.assign(this.values, about.changes);
    // A dimmed slot must not lose content that has come but is not yet drawn.
    for (const [slot, piece] of Object.entries(slots)) {
      const stale = piece === "stale";
      this.pending[slot] = { stale, piece: stale ? this.pending[slot]?.piece : piece };
    }
    const scheduled = this.state;
    this.state = { about, newest };
    if (!scheduled) this.later(() => this.show());
  }

  // ---- The screen

  async show() {
    const { pending, state } = this;
    Object.assign(this, { pending: {}, state: null });
    const slots = [...this.scene.querySelectorAll("[data-slot]")].filter((slot) => slot.dataset.slot in pending);
    const charts = [], texts = [];
    let moved = false;
    for (const slot of slots) {
      const { piece, stale } = pending[slot.dataset.slot];
      slot.classList.toggle("stale", stale);
      if (piece === undefined) continue;
      if (slot.hidden !== !piece) (slot.hidden = !piece), (moved = true);
      if (piece) (piece.length > 1 ? charts : texts).push([slot, piece]);
    }
    for (const [slot] of charts) if (!this.panels.has(slot)) this.panels.set(slot, new Panel(slot, this));
    // Sizes are read together, and only if they may have changed, since that lays the page out.
    for (const panel of this.panels.values()) if (moved || !panel.size) panel.measure();
    for (const [slot, parts] of charts) await this.panels.get(slot).show(parts);
    // Numbers come after their curves.
    const settled = state.newest && !this.link.flying && !this.link.wanted && !this.state;
    const ahead = (input) => input === this.gripped || (input.type === "range" && !settled && input === document.activeElement);
    for (const [slot, [{ value }]] of texts) {
      this.panels.get(slot)?.close();
      if (this.panels.delete(slot)) slot.replaceChildren();
      morph(slot, value, (input) => input.typing || ahead(input));
    }
    if (this.error.textContent !== (state.about.error ?? "")) this.error.textContent = state.about.error ?? "";
    clearTimeout(this.dimming);
    this.dimming = null;
    if (this.root.classList.contains("waiting")) this.root.classList.remove("waiting");
    if (!settled) return;
    if (this.root.ariaBusy !== String(!state.about.done)) this.root.ariaBusy = !state.about.done;
    if (state.about.done) this.timeline.drawn();
  }
}

export default function (component) {
  const host = component.parentElement;
  // Streamlit calls this again whenever the page has run; the stage closes itself once removed.
  if (!host.stage?.root.isConnected) host.stage = new Stage(host);
  host.stage.fromPage(component);
}
