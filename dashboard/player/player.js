// Plays the runs that `frames.py` packs. Nothing here talks to the server.

const SECONDS_A_FRAME = { least: 0.11, most: 0.6 }, SECONDS_A_RUN = 7, SHADES = 8;

const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
const floats = (text) => new Float32Array(bytes(text).buffer);

// Each of the three charts draws what stands still, and returns a function that draws frame k.

function iterateChart(svg, data, run) {
  const { n, unit } = data;
  const { x, y } = axes(
    svg,
    { range: data.across, title: data.acrossTitle },
    { range: data.up, title: data.upTitle, ticks: ticks(data.up, 5).map((v) => [v, plain(v)]) },
  );
  const at = scale([0, n - 1], data.across.map(x));
  const curve = (values) => polyline(n, at, (i) => y(values[i] * unit));
  const stems = (values) => {
    const drawn = (value, i) => `M${at(i).toFixed(1)} ${y(0)}V${y(value * unit).toFixed(1)}`;
    return Array.from(values, (value, i) => (value ? drawn(value, i) : "")).join("");
  };
  const shape = data.bands ? curve : stems;
  if (data.truth) add(svg, "path", { class: "truth", d: shape(data.truth) });
  const estimate = add(svg, "path", { class: "estimate" });
  const favoured = add(svg, "path", { class: "favoured" });
  return (k) => {
    const values = run.iterates.subarray(k * n, (k + 1) * n);
    estimate.setAttribute("d", shape(values));
    if (data.bands) return;
    const dot = (value, i) =>
      value && run.relief[k * n + i] ? `M${at(i)} ${y(value * unit)}h0` : "";
    favoured.setAttribute("d", Array.from(values, dot).join(""));
  };
}

// One row for each wavelet band, lined up in time with the signal above; one row with no basis.
function weightChart(svg, data, run) {
  const bands = data.bands ?? [{ start: 0, size: data.n, shift: 0 }];
  const total = bands.reduce((sum, band) => sum + band.size, 0);
  const height = data.bands ? 56 : 18, row = height / bands.length;
  const width = svg.clientWidth - LEFT - RIGHT;
  svg.replaceChildren();
  svg.setAttribute("height", height + 24);
  add(svg, "rect", { class: "ground", x: LEFT, y: 0, width, height });
  const side = (y, name) => add(svg, "text", { x: LEFT - 5, y, "text-anchor": "end" }, name);
  if (data.bands) side(10, "coarse"), side(height - 1, "fine");
  else side(13, "weights");
  const caption = add(svg, "text", { x: LEFT, y: height + 15 });
  const shades = Array.from({ length: SHADES }, (_, shade) =>
    add(svg, "path", { class: "cells", opacity: 0.2 + (0.8 * shade) / (SHADES - 1) }),
  );
  return (k) => {
    const paths = shades.map(() => "");
    let count = 0;
    bands.forEach((band, level) => {
      const cell = width / band.size, drawn = Math.max(cell, 1.5).toFixed(1);
      for (let i = 0; i < band.size; i++) {
        const relief = run.relief[k * total + band.start + i];
        if (!relief) continue;
        const left = (LEFT + ((i + band.shift) % band.size) * cell).toFixed(1);
        paths[Math.floor((relief * SHADES) / 256)] +=
          `M${left} ${level * row}h${drawn}v${row}h-${drawn}z`;
        count++;
      }
    });
    shades.forEach((shade, i) => shade.setAttribute("d", paths[i]));
    caption.textContent = count ? `${count} of ${total} hold small weights` : "All weights are equal";
  };
}

function errorChart(svg, data, run, seek) {
  const { steps, heights } = run;
  const { x, y, right } = axes(
    svg,
    { range: [steps[0], steps.at(-1)], title: "Iteration", least: 1 },
    { ...run.axis, title: data.errorTitle },
  );
  data.references.forEach(({ label, colour, dashes }, i) => {
    const height = run.levels[i];
    const style = `stroke:${colour};stroke-width:1.6;stroke-dasharray:${dashes}`;
    add(svg, "path", { style, d: `M${LEFT} ${y(height)}H${right}` });
    const place = { x: right - 20 - 34 * i, y: y(height) + 4, "text-anchor": "end" };
    add(svg, "text", { class: "reference", ...place }, label);
  });
  const upTo = (count) => polyline(count, (i) => x(steps[i]), (i) => y(heights[i]));
  add(svg, "path", { class: "ahead", d: upTo(steps.length) });
  const travelled = add(svg, "path", { class: "travelled" });
  const marker = add(svg, "circle", { class: "marker", r: 5 });
  svg.onpointerdown = svg.onpointermove = (event) => {
    if (!event.buttons) return;
    const pointer = event.clientX - svg.getBoundingClientRect().left;
    const gaps = steps.map((step) => Math.abs(x(step) - pointer));
    seek(gaps.indexOf(Math.min(...gaps)) / (steps.length - 1 || 1));
  };
  return (k) => {
    travelled.setAttribute("d", upTo(k + 1));
    marker.setAttribute("cx", x(steps[k]));
    marker.setAttribute("cy", y(heights[k]));
  };
}

function lane(section, data, run, seek) {
  const part = (name) => section.querySelector(name);
  const charts = [
    iterateChart(part(".iterate"), data, run),
    weightChart(part(".weights"), data, run),
    errorChart(part(".error"), data, run, seek),
  ];
  return (fraction) => {
    const k = Math.round(fraction * (run.steps.length - 1));
    part(".readout").textContent =
      `Iteration ${run.steps[k]} of ${run.steps.at(-1)} · ${data.errorTitle} ${run.errors[k]}`;
    charts.forEach((draw) => draw(k));
  };
}

export default function ({ data: packed, parentElement: root }) {
  // Streamlit calls this again with new data, on the same elements, when a setting changes.
  const before = root.stopPlayer?.() ?? { fraction: 0, playing: false };
  const part = (name) => root.querySelector(name);
  const data = { ...packed, truth: packed.truth && floats(packed.truth) };
  const runs = data.runs.map((run) => ({
    ...run, iterates: floats(run.iterates), relief: bytes(run.relief),
  }));
  const last = Math.max(...runs.map((run) => run.steps.length - 1));
  let frame = Math.round(before.fraction * last), timer = null, lanes = [];

  const sections = runs.map((run) => {
    const section = part("template").content.firstElementChild.cloneNode(true);
    section.style.setProperty("--method", run.colour);
    section.dataset.method = run.method;
    section.querySelector("h3").textContent = run.label;
    for (const svg of section.querySelectorAll("svg")) {
      svg.setAttribute("aria-label", `${run.label}: ${svg.classList[0]}`);
    }
    return section;
  });
  part(".lanes").replaceChildren(...sections);
  part(".scrubber").max = last;

  function show(wanted) {
    frame = Math.min(Math.max(wanted, 0), last);
    part(".scrubber").value = frame;
    part(".frame").textContent = `${frame} / ${last}`;
    lanes.forEach((draw) => draw(frame / (last || 1)));
  }
  function pause() {
    clearInterval(timer);
    timer = null;
    part(".play").textContent = "Play";
  }
  function play() {
    if (frame === last) show(0);
    const { least, most } = SECONDS_A_FRAME;
    timer = setInterval(() => {
      show(frame + 1);
      if (frame === last) pause();
    }, 1000 * Math.min(Math.max(SECONDS_A_RUN / last, least), most));
    part(".play").textContent = "Pause";
  }
  function jump(wanted) {
    pause();
    show(wanted);
  }
  function layOut() {
    if (!part(".lanes").clientWidth) return;
    const seek = (fraction) => jump(Math.round(fraction * last));
    lanes = runs.map((run, i) => lane(sections[i], data, run, seek));
    show(frame);
  }

  part(".play").onclick = () => (timer ? pause() : play());
  part(".back").onclick = () => jump(frame - 1);
  part(".forward").onclick = () => jump(frame + 1);
  part(".scrubber").oninput = (event) => jump(Number(event.target.value));
  const observer = new ResizeObserver(layOut);
  observer.observe(part(".transport"));
  layOut();
  if (before.playing) play();

  root.stopPlayer = () => {
    const state = { fraction: frame / (last || 1), playing: timer !== null };
    pause();
    observer.disconnect();
    return state;
  };
  return () => root.stopPlayer();
}
