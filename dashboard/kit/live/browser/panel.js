// One chart of the stage: Plotly for its frame and zoom, a canvas for what moves, and its handles.

const GLIDE_MS = 450, GRID = "rgba(128,136,147,0.16)";
const isAxis = (key) => /^[xy]axis\d*$/.test(key);

// A copy with its type and strokes enlarged, since charts are written for a 14-pixel page.
function enlarged(value, scale, key = "") {
  if (value === null || typeof value !== "object" || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map((item) => enlarged(item, scale, key));
  const sized = (name) =>
    key === "margin" || name === "standoff" || (name === "size" && /font|marker/.test(key)) || (name === "width" && key === "line");
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [
      name,
      typeof item === "number" && sized(name) ? item * scale : enlarged(item, scale, name),
    ]),
  );
}

class Panel {
  constructor(slot, stage) {
    slot.innerHTML = `<figure><figcaption></figcaption><div class="plot" role="group"><canvas></canvas>
      <div class="axes"></div><div class="tip" hidden></div></div><p class="caption"></p></figure>`;
    slot.shownHtml = null;
    const [title, plot, caption] = slot.firstChild.children, [canvas, axes, tip] = plot.children;
    Object.assign(this, { stage, title, plot, caption, canvas, axes, tip, knobs: [], drawn: [], zooms: 0 });
    // Whoever exports a figure finds the whole of it here, since Plotly holds only its frame.
    axes.wholeFigure = () => ({ ...this.about, data: this.traces, layout: enlarged(axes.layout, 1 / this.look.scale) });
    plot.addEventListener("pointerdown", (event) => this.grab(event));
    plot.addEventListener("pointermove", (event) => this.hover(event));
    plot.addEventListener("pointerleave", () => (tip.hidden = true));
    plot.addEventListener("pointerup", (event) => this.tap(event));
    plot.addEventListener("keydown", (event) => this.nudge(event));
    this.sizes = new ResizeObserver(() => this.measure() && this.about && stage.later(() => this.draw()));
    this.sizes.observe(plot);
  }

  measure() {
    return (this.size = this.plot.getBoundingClientRect());
  }

  close() {
    this.sizes.disconnect();
    cancelAnimationFrame(this.gliding);
    this.about = null;
    this.stage.Plotly.purge(this.axes);
  }

  async show([about, layout, ...traces]) {
    Object.assign(this, { about: about.value, layout, traces: traces.map((part) => part.value) });
    this.digests = traces.map((part) => part.digest).join();
    morph(this.title, this.about.title);
    morph(this.caption, this.about.caption);
    if (this.plot.ariaLabel !== this.title.textContent) this.plot.ariaLabel = this.title.textContent;
    await this.draw(this.about.glide && this.stage.timeline.playing && !this.stage.calm.matches);
  }

  async draw(glide = false) {
    const { width, height } = this.size ?? this.measure();
    if (!this.about || width < 20 || height < 20) return;
    const { painted, handles } = this.about;
    const look = { ...this.stage.look, width: Math.floor(width), height: Math.floor(height) };
    const pairs = [...new Set(this.traces.map((trace) => `${trace.xaxis ?? "x"} ${trace.yaxis ?? "y"}`))];
    const frame = JSON.stringify([this.layout.digest, look, this.zooms, handles.length, painted ? pairs : this.digests]);
    const changed = frame !== this.frame;
    if (changed) {
      const empty = pairs.map((pair) => pair.split(" ")).map(([xaxis, yaxis]) => ({ x: [], y: [], xaxis, yaxis }));
      const data = painted ? empty : enlarged(this.traces, look.scale);
      const config = { displayModeBar: false, showTips: false, doubleClick: false, scrollZoom: false };
      await this.stage.Plotly.react(this.axes, data, this.themed(look), config);
      if (!this.frame) this.listen();
      Object.assign(this.canvas, { width: look.width * look.ratio, height: look.height * look.ratio });
      Object.assign(this.canvas.style, { width: `${look.width}px`, height: `${look.height}px` });
      Object.assign(this, { frame, look });
    }
    if (changed || this.digests !== this.painted) this.repaint(glide && !changed);
    else this.placeKnobs();
  }

  themed({ scale, font, ink, paper, width, height, coarse }) {
    const layout = enlarged(this.layout.value, scale), { painted, handles } = this.about;
    const lines = { gridcolor: GRID, zerolinecolor: "rgba(128,136,147,0.4)" };
    const axis = { ...lines, automargin: true, ...(coarse && { fixedrange: true }) };
    const wall = { ...lines, showbackground: false };
    const clear = "rgba(0,0,0,0)";
    const template = {
      layout: {
        font: { family: font, color: ink, size: 12 * scale },
        paper_bgcolor: clear,
        plot_bgcolor: clear,
        hoverlabel: { bgcolor: paper },
        xaxis: { ...axis, showgrid: false, zeroline: false, showline: true, linecolor: GRID },
        yaxis: axis,
        scene: { xaxis: wall, yaxis: wall, zaxis: wall },
      },
    };
    // A finger on a chart scrolls the page; a mouse on a chart with handles moves them.
    const still = (coarse || handles.length) && { dragmode: false };
    const bare = painted && { hovermode: false, showlegend: false };
    return { ...layout, ...still, ...bare, template, width, height, uirevision: this.zooms + 1 };
  }

  listen() {
    this.axes.on("plotly_relayout", () => this.repaint());
    this.axes.on("plotly_relayouting", () => this.repaint());
    this.axes.on("plotly_doubleclick", () => this.stage.later(() => (this.zooms++, this.draw())));
  }

  repaint(glide = false) {
    cancelAnimationFrame(this.gliding);
    this.painted = this.digests;
    const from = this.drawn, layout = this.axes._fullLayout;
    const to = this.about.painted ? this.traces.map((trace) => placed(trace, layout)) : [];
    const began = performance.now(), span = glide ? GLIDE_MS / this.stage.timeline.speed : 0;
    const step = () => {
      const time = span ? Math.min((performance.now() - began) / span, 1) : 1;
      const share = time * time * (3 - 2 * time);
      this.drawn = to.map((item, i) => (time < 1 ? between(from[i], item, share) : item));
      paint(this.canvas, this.drawn, this.look);
      if (time < 1) this.gliding = requestAnimationFrame(step);
    };
    step();
    this.placeKnobs();
  }

  scales() {
    return ["x", "y"].map((id) => scaleOf(this.axes._fullLayout, id));
  }

  placeKnobs() {
    const { handles } = this.about;
    this.plot.classList.toggle("draggable", handles[0]?.anywhere ?? false);
    while (this.knobs.length > handles.length) this.knobs.pop().remove();
    handles.forEach((handle, i) => {
      const knob = (this.knobs[i] ??= this.plot.appendChild(document.createElement("button")));
      const [x, y] = this.scales();
      const within = (scale, value) => Math.min(Math.max(scale(value), scale.start), scale.start + scale.size);
      Object.assign(knob, { className: "knob", title: handle.label, ariaLabel: `${handle.label}; arrow keys move it` });
      knob.dataset.handle = handle.name;
      if (this.held !== handle.name || handle.live) this.moveKnob(knob, within(x, handle.x), within(y, handle.y));
    });
  }

  moveKnob(knob, left, top) {
    Object.assign(knob.style, { left: `${left}px`, top: `${top}px` });
  }

  pixel(event) {
    const box = this.plot.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  point(handle, event, offset = [0, 0]) {
    const pixel = this.pixel(event);
    return [handle.name, ...this.scales().map((scale, i) => scale.value(pixel[i] + offset[i]))];
  }

  grab(event) {
    const index = this.knobs.indexOf(event.target), handle = this.about?.handles[Math.max(index, 0)];
    this.pointer = event.pointerType;
    this.landed = this.pixel(event);
    if (!handle || event.button || (index < 0 && (!handle.anywhere || this.pointer === "touch"))) return;
    const knob = this.knobs[Math.max(index, 0)], ended = new AbortController();
    const away = (scale, i) => scale(i ? handle.y : handle.x) - this.pixel(event)[i];
    const offset = handle.relative ? this.scales().map(away) : undefined;
    let point;
    const move = (event) => {
      point = this.point(handle, event, offset);
      if (handle.live && this.stage.link.open) this.stage.drag(point);
      else this.moveKnob(knob, ...this.scales().map((scale, i) => scale(point[i + 1])));
    };
    const drop = () => {
      ended.abort();
      this.held = null;
      if (point) this.stage.drop(point, handle.live);
    };
    event.preventDefault();
    knob.focus({ preventScroll: true });
    this.held = handle.name;
    this.plot.setPointerCapture(event.pointerId);
    for (const [name, act] of Object.entries({ pointermove: move, pointerup: drop, pointercancel: drop })) {
      this.plot.addEventListener(name, act, { signal: ended.signal });
    }
    if (index < 0 && !handle.relative) move(event);
  }

  // A finger that lands may yet scroll, so away from a knob only a whole tap moves the handle.
  // A scroll ends in pointercancel; Plotly then makes up a click, so that cannot be listened for.
  tap(event) {
    const handle = this.about?.handles[0];
    if (this.pointer !== "touch" || !handle?.anywhere || handle.relative || this.held) return;
    if (this.pixel(event).some((place, i) => Math.abs(place - this.landed[i]) > 12)) return;
    this.stage.drop(this.point(handle, event), handle.live);
  }

  nudge(event) {
    const handle = this.about.handles[this.knobs.indexOf(event.target)];
    const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] }[event.key];
    if (!handle || !way) return;
    event.preventDefault();
    // A key may be pressed again before the last press is drawn.
    const ahead = this.stage.root.ariaBusy === "true" && this.stage.dropped?.[0] === handle.name && this.stage.dropped;
    const to = this.scales().map((scale, i) => {
      const now = ahead ? ahead[i + 1] : i ? handle.y : handle.x;
      if (!way[i]) return now;
      if (handle.nudge) return now + way[i] * handle.nudge[i];
      return scale.value(scale(now) + ((i ? -way[i] : way[i]) * scale.size) / 50);
    });
    this.stage.drop([handle.name, ...to], handle.live, this.stage.link.open && handle.live);
  }

  hover(event) {
    const [left, top] = this.pixel(event);
    const text = event.buttons ? "" : hoverText(this.drawn, left, top);
    Object.assign(this.tip, { hidden: !text, textContent: text });
    const flipped = left > this.plot.clientWidth / 2 ? "calc(-100% - 12px)" : "12px";
    Object.assign(this.tip.style, { left: `${left}px`, top: `${top}px`, translate: `${flipped} -110%` });
  }
}

// A trace part of the way from its last places to its new ones, if its points are the same ones.
function between(from, to, share) {
  if (from?.px.length !== to.px.length || from.trace.name !== to.trace.name) return to;
  const edge = to.y.start + to.y.size + 2, near = (value) => Math.min(value, edge);
  const px = to.px.map((value, i) => from.px[i] + (value - from.px[i]) * share);
  const py = to.py.map((value, i) => near(from.py[i]) + (near(value) - near(from.py[i])) * share);
  return { ...to, px, py };
}
