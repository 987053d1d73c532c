// What our Streamlit components share: Streamlit's argument, the server's addresses, and Plotly.

/**
 * What Streamlit passes to a component, each time that the page has run.
 * @template Data
 * @typedef {object} Component
 * @property {Data} data
 * @property {HTMLElement} parentElement
 * @property {(name: string, value: unknown) => void} setStateValue
 * @property {(name: string, value: unknown) => void} setTriggerValue
 */

/** @import { Plotly } from "./plotly-types.js" */

// Each component has its own copy of this module, so they share the script through the window.
const shared = /** @type {{ Plotly?: Plotly, sortedl1Plotly?: Promise<Plotly> }} */ (globalThis);

/**
 * @param {string} base Streamlit's base path.
 * @param {string} path
 */
export function serverUrl(base, path) {
  return new URL(path, new URL(base === "/" ? "./" : base, location.href));
}

/**
 * Load Plotly's script, once for the whole page.
 * @param {URL} url
 * @returns {Promise<Plotly>}
 */
export function loadPlotly(url) {
  shared.sortedl1Plotly ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = url.href;
    script.onload = () => resolve(/** @type {Plotly} */ (shared.Plotly));
    script.onerror = () => {
      delete shared.sortedl1Plotly;
      reject(new Error("The charts' script could not be loaded. Reload the page."));
    };
    document.head.append(script);
  });
  return shared.sortedl1Plotly;
}
