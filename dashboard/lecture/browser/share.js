// The dialog that makes a link. The page's script writes the link and its QR code.

import { element, find, findAll } from "../../kit/browser/dom.js";
import { pageControls, transientSettings } from "./controls.js";

/** @import { Answer, Bar } from "./bar.js" */

export class ShareDialog {
  copyWhenAnswered = false;

  /**
   * @param {HTMLDialogElement} dialog
   * @param {Bar} bar
   */
  constructor(dialog, bar) {
    this.dialog = dialog;
    this.bar = bar;
    this.text = find(dialog, "textarea", HTMLTextAreaElement);
    this.code = find(dialog, "img", HTMLImageElement);
    this.hosts = find(dialog, "select", HTMLSelectElement);
    this.present = find(dialog, "[name=present]", HTMLInputElement);
    this.status = find(dialog, "[role=status]", HTMLElement);
    this.warnings = find(dialog, ".warnings", HTMLElement);
    bar.on(dialog, "change", () => bar.askPage());
  }

  prepare() {
    const controls = pageControls();
    /** @param {import("./controls.js").PageControl} control */
    const box = ({ name, label }) => {
      // Streamlit writes a dot in a name as a dash.
      const checked = this.bar.data?.hidden.some((hidden) =>
        [hidden, hidden.replaceAll(".", "-")].includes(name),
      );
      return element(
        "label",
        {},
        element("input", { type: "checkbox", value: name, checked }),
        label,
      );
    };
    for (const ticks of findAll(this.dialog, ".ticks")) {
      ticks.replaceChildren(
        ...controls.filter(({ inSidebar }) => inSidebar === "aside" in ticks.dataset).map(box),
      );
      /** @type {HTMLElement} */ (ticks.parentElement).hidden = !ticks.children.length;
    }
    this.copyWhenAnswered = false;
    this.present.checked = this.bar.present.isOn;
    this.text.value = "";
    this.code.hidden = true;
    this.warnings.replaceChildren();
  }

  question() {
    const hide = /** @type {HTMLInputElement[]} */ (findAll(this.dialog, ".ticks :checked"))
      .map((box) => box.value)
      .join();
    const page = location.origin + location.pathname;
    return {
      page,
      hide,
      present: this.present.checked,
      host: this.hosts.value,
      transient: transientSettings(),
    };
  }

  awaitAnswer() {
    this.dialog.dataset.waiting = "";
    this.status.textContent = "";
  }

  /** @param {Answer} answer */
  receiveAnswer({ link = "", code, hosts = [], host, warnings = [] }) {
    delete this.dialog.dataset.waiting;
    this.text.value = link;
    this.code.hidden = !code;
    if (code) this.code.src = code;
    this.hosts.replaceChildren(
      ...hosts.map((name) => new Option(name, name, false, name === host)),
    );
    find(this.dialog, ".host", HTMLElement).hidden = !hosts.length;
    // A screen reader would say them again at every tick.
    if (this.warnings.textContent !== warnings.join("")) {
      this.warnings.replaceChildren(...warnings.map((warning) => element("p", {}, warning)));
    }
    if (this.copyWhenAnswered) this.copy();
  }

  async copy() {
    // A link that is out of date is never copied: the press waits for the new one.
    this.copyWhenAnswered = "waiting" in this.dialog.dataset;
    if (this.copyWhenAnswered || !this.text.value) return;
    let copied = true;
    try {
      await navigator.clipboard.writeText(this.text.value);
    } catch {
      // Over plain http there is no `navigator.clipboard`.
      const focused = document.activeElement;
      this.text.focus();
      this.text.select();
      copied = document.execCommand("copy");
      if (copied && focused instanceof HTMLElement) focused.focus();
    }
    this.status.textContent = copied
      ? "Copied."
      : "The browser refused. The link is selected: copy it yourself.";
  }
}
