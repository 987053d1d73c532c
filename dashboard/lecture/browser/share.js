// The dialog that makes a link. The page's script writes the link and its QR code.

import { element, find, findAll } from "../../kit/browser/dom.js";
import { copyText } from "./clipboard.js";
import { isTimeline, shownSliders, transientSettings } from "./controls.js";

/** @import { Answer, Bar } from "./bar.js" */

const AROUND_THE_STAGE = ["toolbar", "sidebar"];

/**
 * What the class may be left to change, each with the list of controls that its link hides.
 * @param {string[]} alreadyHidden
 */
function hidingChoices(alreadyHidden) {
  const sliders = shownSliders().filter((slider) => !isTimeline(slider));
  const controls = findAll(document, ".live [data-control]:not(.timeline)").map(
    (control) => control.dataset.control ?? "",
  );
  /** @type {(label: string, kept: string[]) => HTMLOptionElement} */
  const allBut = (label, kept) => {
    const names = new Set([...AROUND_THE_STAGE, ...alreadyHidden, ...controls]);
    return new Option(label, [...names].filter((name) => !kept.includes(name)).join());
  };
  const names = sliders.map(({ name }) => name);
  const choices = [new Option("everything", "")];
  if (!sliders.length) choices.push(new Option("only the view", "sidebar"));
  if (sliders.length > 1) choices.push(allBut("only the sliders", names));
  choices.push(...sliders.map(({ name, ariaLabel }) => allBut(`only ${ariaLabel}`, [name])));
  if (alreadyHidden.length) choices.unshift(new Option("what I can", alreadyHidden.join()));
  return choices;
}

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
    this.hosts = find(dialog, "[name=host]", HTMLSelectElement);
    this.hide = find(dialog, "[name=hide]", HTMLSelectElement);
    this.present = find(dialog, "[name=present]", HTMLInputElement);
    this.status = find(dialog, "[role=status]", HTMLElement);
    this.warnings = find(dialog, ".warnings", HTMLElement);
    bar.on(dialog, "change", () => bar.askPage());
  }

  prepare() {
    this.hide.replaceChildren(...hidingChoices(this.bar.data?.hidden ?? []));
    this.hide.selectedIndex = 0;
    this.copyWhenAnswered = false;
    this.present.checked = this.bar.present.isOn;
    this.text.value = "";
    this.code.hidden = true;
    this.warnings.replaceChildren();
  }

  question() {
    const page = location.origin + location.pathname;
    return {
      page,
      hide: this.hide.value,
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
    // A screen reader would say them again at every change.
    if (this.warnings.textContent !== warnings.join("")) {
      this.warnings.replaceChildren(...warnings.map((warning) => element("p", {}, warning)));
    }
    if (this.copyWhenAnswered) this.copy();
  }

  async copy() {
    // A link that is out of date is never copied: the press waits for the new one.
    this.copyWhenAnswered = "waiting" in this.dialog.dataset;
    if (this.copyWhenAnswered || !this.text.value) return;
    this.status.textContent = await copyText(this.text);
  }
}
