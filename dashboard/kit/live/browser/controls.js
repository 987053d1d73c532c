// Turns events on the sliders, boxes and buttons of `controls.py` into changes of settings.

import { settingText } from "./slider-values.js";

/** @import { AddressUpdate, Stage } from "./stage.js" */

export class Controls {
  /**
   * The slider on which the pointer is down.
   * @type {HTMLInputElement | null}
   */
  draggedSlider = null;
  /**
   * Boxes with a number that is typed but not entered.
   * @type {WeakSet<EventTarget>}
   */
  editedBoxes = new WeakSet();

  /**
   * @param {Stage} stage
   * @param {AbortSignal} signal It ends the listening.
   */
  constructor(stage, signal) {
    this.stage = stage;
    /** @type {(name: string, listener: (target: HTMLInputElement) => void) => void} */
    const on = (name, listener) =>
      stage.root.addEventListener(
        name,
        ({ target }) => listener(/** @type {HTMLInputElement} */ (target)),
        { signal },
      );
    on("input", (target) => this.onInput(target));
    on("change", (target) => this.onNumberEntered(target));
    on("click", (target) => this.onClick(target));
    on("pointerdown", (target) => {
      this.draggedSlider = target.type === "range" ? target : null;
    });
    on("focusout", (target) => this.editedBoxes.delete(target));
    for (const name of ["pointerup", "pointercancel"])
      addEventListener(name, () => this.onPointerUp(), { signal });
  }

  /**
   * Whether the visitor is ahead of the frame on this input, so that its value must stay.
   * @param {HTMLInputElement} input
   * @param {boolean} frameIsNewest
   */
  inUse(input, frameIsNewest) {
    if (this.editedBoxes.has(input) || input === this.draggedSlider) return true;
    return input.type === "range" && !frameIsNewest && input === document.activeElement;
  }

  /** @param {HTMLInputElement} input */
  onInput(input) {
    if (input.type === "number") this.editedBoxes.add(input);
    if (input.type !== "range") return;
    if ("timeline" in input.dataset) this.stage.timeline.pause();
    const text = settingText(input, input.value);
    this.setValue(input, input.name, text, this.draggedSlider === input ? "on release" : "soon");
  }

  /** @param {HTMLInputElement} box */
  onNumberEntered(box) {
    if (box.type !== "number" || !box.reportValidity()) return;
    this.editedBoxes.delete(box);
    this.setValue(
      box,
      box.dataset.for ?? "",
      box.value === "" ? null : String(Number(box.value)),
      "soon",
    );
  }

  /**
   * @param {HTMLInputElement} input
   * @param {string} name
   * @param {string | null} text
   * @param {AddressUpdate} when
   */
  setValue(input, name, text, when) {
    if (!this.stage.page.transient.includes(name)) this.stage.lastMoved = name;
    this.stage.change({ ...JSON.parse(input.dataset.also ?? "{}"), [name]: text }, when);
  }

  /** @param {Element} target */
  onClick(target) {
    /** @type {HTMLElement | null} */
    const button = target.closest("[data-set], [data-play], [data-open-sidebar], [data-open-page]");
    if (!button) return;
    const { host, root, timeline } = this.stage;
    // Such a button replaces all that is shown, so the visitor starts at the top.
    if ("newScreen" in button.dataset) {
      timeline.pause();
      host.scrollContainer()?.scrollTo(0, 0);
    }
    // On a small screen, the slot that such a button changes may be out of sight.
    const { scrollTo } = button.dataset;
    if (scrollTo)
      root.querySelector(`[data-slot="${scrollTo}"]`)?.scrollIntoView({ block: "nearest" });
    if (button.dataset.set !== undefined) this.stage.change(JSON.parse(button.dataset.set), "now");
    else if ("openSidebar" in button.dataset) host.openSidebar();
    else if (button.dataset.openPage) host.openPage(button.dataset.openPage);
    else if (timeline.playing) timeline.pause();
    else timeline.play();
  }

  onPointerUp() {
    if (!this.draggedSlider) return;
    this.draggedSlider = null;
    this.stage.release();
  }
}
