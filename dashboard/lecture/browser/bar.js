// The buttons in the top bar, and the questions that their dialogs put to the page's script.

import { find } from "../../kit/browser/dom.js";
import { PresentMode } from "./present.js";
import { SaveDialog } from "./save.js";
import { ShareDialog } from "./share.js";

/** @import { Component } from "../../kit/browser/streamlit.js" */

/**
 * What `bar.py` sends on each run.
 * @typedef {object} BarData
 * @property {number} run
 * @property {boolean} present
 * @property {string[]} hidden The controls that the link hides.
 * @property {string} sheet The CSS that hides them.
 * @property {Answer | null} answer
 * @property {number[]} growth
 * @property {string} base
 * @property {string} plotly
 */

/**
 * The page's answer to a dialog.
 * @typedef {object} Answer
 * @property {number} id
 * @property {Record<string, string>} settings
 * @property {string | null} origin
 * @property {string} [link]
 * @property {string | null} [code] The QR code, as an image's address.
 * @property {string[]} [hosts]
 * @property {string | null} [host]
 * @property {string[]} [warnings]
 * @property {string} [snippet] The HTML that embeds the page.
 * @property {string} [gif] In base 64.
 * @property {string} [failure] Why there is no GIF.
 */

export class Bar {
  listeners = new AbortController();
  questionId = 0;
  resizeTimer = 0;
  /** @type {BarData | undefined} */
  data;
  /** @type {(event: string, value: unknown) => void} */
  tellPage = () => {};
  /**
   * Unlike an event, a state reaches the page even if its run is cut short.
   * @type {(name: string, value: unknown) => void}
   */
  setPageState = () => {};

  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    this.sheet = root.appendChild(document.createElement("style"));
    this.present = new PresentMode(this);
    this.share = new ShareDialog(find(root, ".share", HTMLDialogElement), this);
    this.save = new SaveDialog(find(root, ".save", HTMLDialogElement), this);
    /** @type {Record<string, () => void>} */
    const actions = {
      present: () => this.present.request(true),
      leave: () => this.present.request(false),
      share: () => this.open(this.share),
      save: () => this.open(this.save),
      picture: () => this.save.savePicture(),
      animation: () => this.save.saveAnimation(),
      embed: () => this.save.copySnippet(),
      cancel: () => this.save.job?.abort(),
      copy: () => this.share.copy(),
      close: () => this.openDialog?.dialog.close(),
    };
    this.on(root, "click", ({ target }) => {
      // A press on the backdrop reaches the dialog itself, which its sheet otherwise covers.
      if (target.matches("dialog")) target.close();
      else actions[target.closest("[data-act]")?.dataset.act ?? ""]?.();
    });
    /**
     * Plotly's own onCameraClick leads here too, since a chart in a pop-up covers the bar.
     * @param {Event & { target: Element }} event
     */
    const onCameraClick = (event) => {
      if (!event.target.closest?.('.modebar-btn[data-title^="Download"]')) return;
      event.stopPropagation();
      this.open(this.save);
    };
    this.on(document, "click", onCameraClick, { capture: true });
    this.on(window, "resize", () => this.reportTypeSize());
    this.on(window, "popstate", () => this.openDialog?.dialog.close());
  }

  /**
   * Listen until the bar is closed.
   * @param {EventTarget} target
   * @param {string} name
   * @param {(event: any) => void} listener
   * @param {AddEventListenerOptions} options
   */
  on(target, name, listener, options = {}) {
    target.addEventListener(name, listener, { ...options, signal: this.listeners.signal });
  }

  get openDialog() {
    return [this.share, this.save].find((part) => part.dialog.open);
  }

  /** @param {ShareDialog | SaveDialog} part */
  open(part) {
    part.prepare();
    part.dialog.showModal();
    this.askPage();
  }

  askPage() {
    if (!this.openDialog) return;
    this.openDialog.awaitAnswer();
    this.tellPage("question", { id: ++this.questionId, ...this.openDialog.question() });
  }

  /**
   * Take the result of a run of the page.
   * @param {Component<BarData>} component
   */
  update({ data, setStateValue, setTriggerValue }) {
    this.setPageState = setStateValue;
    this.tellPage = setTriggerValue;
    if (data.run === this.data?.run) return;
    const before = this.data;
    this.data = data;
    if (this.sheet.textContent !== data.sheet) this.sheet.textContent = data.sheet;
    if (data.present !== before?.present) this.present.show(data.present);
    this.reportTypeSize();
    if (!this.openDialog) return;
    // With no answer the whole page is running, and may be changing what the dialog shows.
    if (!data.answer) this.askPage();
    else if (data.answer.id === this.questionId) this.openDialog.receiveAnswer(data.answer);
  }

  // Streamlit's charts are sized on the server, so it is told, in coarse steps, what `style.css` did.
  reportTypeSize() {
    clearTimeout(this.resizeTimer);
    this.resizeTimer = setTimeout(() => {
      const style = getComputedStyle(document.documentElement);
      const typeScale = parseFloat(style.fontSize) / 15;
      /** @param {number} size */
      const steps = (size) => Math.max(Math.floor(4 * size + 0.01) / 4, 1);
      const growth = [typeScale, typeScale / Number(style.getPropertyValue("--type") || 1)].map(
        steps,
      );
      if (growth.join() !== this.data?.growth.join()) this.tellPage("growth", growth);
    }, 200);
  }

  close() {
    clearTimeout(this.resizeTimer);
    this.listeners.abort();
    clearInterval(this.present.fitTimer);
    clearTimeout(this.present.repeatTimer);
    clearInterval(this.save.refreshTimer);
    this.save.job?.abort();
  }
}
