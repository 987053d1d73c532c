// A saved page: the stage, with its frames and Plotly unpacked from the file itself.

import { element, find, textOf } from "../../../kit/browser/dom.js";
import { Stage } from "../../../kit/live/browser/stage.js";
import { stepByArrowKeys } from "./arrow-keys.js";
import { FixedControls } from "./fixed-controls.js";
import { SavedFrames } from "./saved-frames.js";
import { Table } from "./table.js";

/** @import { Plotly } from "../../../kit/browser/plotly-types.js" */
/** @import { Host, Values } from "../../../kit/live/browser/types.js" */
/** @import { SavedPage } from "./types.js" */

/**
 * The content of one of the file's data elements, which is gzipped and in base64.
 * @param {string} name
 */
function unpack(name) {
  const holder = find(document, `#saved-${name}`, HTMLScriptElement);
  const text = atob(holder.text);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

async function loadPlotly() {
  document.head.appendChild(element("script", { text: await unpack("plotly").text() })).remove();
  return /** @type {{ Plotly: Plotly }} */ (/** @type {unknown} */ (globalThis)).Plotly;
}

/**
 * Say why sliders have moved by themselves.
 * @param {Stage} stage
 * @param {Values} moved
 */
function explainTimeline(stage, moved) {
  const values = Object.entries(moved).map(([name, text]) => {
    const label = textOf(stage.root.querySelector(`[data-control="${name}"] label`));
    return `${label.split(",")[0] || name} = ${text ?? "its default"}`;
  });
  stage.view.notice.textContent = values.length
    ? `The nearest saved timeline is at ${values.join(", ")}.`
    : "";
}

/**
 * @param {HTMLElement} container
 * @param {SavedPage} saved
 * @param {Table[]} tables
 */
function showStage(container, saved, tables) {
  const screen = saved.screens[saved.first];
  const page = {
    layout: new FixedControls(screen, saved.screens).adaptHtml(saved.layout),
    css: saved.css,
    values: screen.opening,
    transient: saved.transient,
    onDemand: [],
    version: 0,
    run: 0,
    release: null,
    error: null,
    token: "",
    base: "",
    socket: "",
    plotly: "",
  };
  /** @type {Host} */
  const host = {
    connect: (_, listener) =>
      new SavedFrames(saved, tables, listener, (moved) => explainTimeline(stage, moved)),
    loadPlotly,
    reportRelease() {},
    scrollContainer: () => document.scrollingElement,
    openSidebar() {},
    openPage() {},
  };
  container.replaceChildren();
  const stage = new Stage(container, host, page);
  stage.update(page, {});
  stepByArrowKeys(stage, /** @type {SavedFrames} */ (stage.source));
  // A frame leaves a held slider where the pointer is, so it takes another to snap it.
  for (const name of ["pointerup", "pointercancel"]) {
    addEventListener(name, ({ target }) => {
      if (target instanceof HTMLInputElement && target.type === "range") stage.requestFrame();
    });
  }
}

async function open() {
  const container = find(document, "main", HTMLElement);
  const footer = find(document, "body > footer", HTMLElement);
  const leaveRoom = () => container.style.setProperty("--footer", `${footer.offsetHeight + 1}px`);
  new ResizeObserver(leaveRoom).observe(footer);
  try {
    /** @type {SavedPage} */
    const saved = await unpack("description").json();
    const unpacked = saved.screens.map((_, i) => unpack(`table-${i}`).arrayBuffer());
    const tables = (await Promise.all(unpacked)).map((buffer) => new Table(buffer));
    showStage(container, saved, tables);
  } catch (error) {
    container.textContent =
      "This page cannot be read: the file is damaged, or the browser too old.";
    throw error;
  }
}

export default function () {
  return open();
}
