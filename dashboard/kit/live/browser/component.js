// The stage as a Streamlit component, with its frames from the socket and the table.

import { loadPlotly, serverUrl } from "../../browser/streamlit.js";
import { Decoder } from "./frame-decoder.js";
import { FrameSocket } from "./socket.js";
import { Stage } from "./stage.js";
import { TableSource } from "./table-source.js";

/** @import { Component } from "../../browser/streamlit.js" */
/** @import { Host } from "./types.js" */
/** @typedef {HTMLElement & { stage?: Stage }} StageContainer */

/**
 * @param {Component<Uint8Array>} component
 * @returns {Host}
 */
function streamlitHost({ parentElement, setStateValue }) {
  return {
    connect: (page, stage) =>
      new TableSource(
        stage,
        (listener) => new FrameSocket(serverUrl(page.base, page.socket), page.token, listener),
      ),
    loadPlotly: (page) => loadPlotly(serverUrl(page.base, page.plotly)),
    reportRelease: (release) => setStateValue("release", release),
    scrollContainer: () => parentElement.closest("[data-testid=stMain]"),
    openSidebar() {
      const button = document.querySelector("[data-testid=stExpandSidebarButton]");
      if (button instanceof HTMLElement) button.click();
    },
    openPage(name) {
      const link = document.querySelector(`.st-key-hidden-button-page-${name} a`);
      if (link instanceof HTMLElement) link.click();
    },
  };
}

/**
 * Streamlit calls this again whenever the page has run; the stage closes itself once removed.
 * @param {Component<Uint8Array>} component
 */
export default function (component) {
  /** @type {StageContainer} */
  const container = component.parentElement;
  const host = streamlitHost(component);
  const { about, slots } = new Decoder().decode(component.data.slice().buffer);
  if (container.stage?.root.isConnected) container.stage.host = host;
  else container.stage = new Stage(container, host, about);
  container.stage.update(about, slots);
}
