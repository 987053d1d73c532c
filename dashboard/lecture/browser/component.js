// The top bar's buttons as a Streamlit component.

import { find } from "../../kit/browser/dom.js";
import { Bar } from "./bar.js";

const shared = /** @type {{ sortedl1Bar?: Bar }} */ (globalThis);

/**
 * Streamlit calls this again whenever the page has run, and builds it anew for another page.
 * @param {import("../../kit/browser/streamlit.js").Component<import("./bar.js").BarData>} component
 */
export default function (component) {
  const root = find(component.parentElement, ".lecture", HTMLElement);
  if (shared.sortedl1Bar?.root !== root) {
    shared.sortedl1Bar?.close();
    shared.sortedl1Bar = new Bar(root);
  }
  shared.sortedl1Bar.update(component);
}
