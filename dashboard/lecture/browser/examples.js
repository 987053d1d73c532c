// The page's examples in Present mode, which hides the row that has their menu.

import { element, find } from "../../kit/browser/dom.js";
import { currentStage } from "./controls.js";
import { hiddenButtons } from "./hidden-buttons.js";

/** @import { HiddenButton } from "./hidden-buttons.js" */
/** @import { PresentMode } from "./present.js" */

export class Examples {
  /** The example that has been asked for, until the page shows it. */
  awaited = "";

  /** @param {PresentMode} present */
  constructor(present) {
    this.present = present;
    this.button = find(present.bar.root, "[popovertarget=lecture-examples]", HTMLElement);
    this.menu = find(present.bar.root, "#lecture-examples", HTMLElement);
    present.bar.on(this.menu, "beforetoggle", ({ newState }) => {
      if (newState === "open") this.menu.replaceChildren(...this.list().map(this.menuButton, this));
    });
  }

  list() {
    const hidden = this.present.bar.data?.hidden ?? [];
    return ["preset", "toolbar"].some((name) => hidden.includes(name))
      ? []
      : hiddenButtons("example");
  }

  refresh() {
    const examples = this.list();
    this.button.hidden = !examples.length;
    if (examples.every(({ name, current }) => name !== this.awaited || current)) this.awaited = "";
  }

  get isChanging() {
    this.refresh();
    return this.awaited !== "";
  }

  /** @param {HiddenButton} example */
  menuButton(example) {
    const onclick = () => {
      this.menu.hidePopover();
      this.choose(example);
    };
    const ariaCurrent = String(example.current);
    return element("button", { type: "button", ariaCurrent, onclick }, example.label);
  }

  /** @param {number} direction */
  step(direction) {
    const examples = this.list();
    const place = examples.findIndex(({ name, current }) =>
      this.awaited ? name === this.awaited : current,
    );
    const next = examples[place + direction];
    if (next) this.choose(next);
    else if (place >= 0)
      this.present.say(`This is the ${direction > 0 ? "last" : "first"} example.`);
  }

  /** @param {HiddenButton} example */
  choose({ name, label, press }) {
    // An example opens on its answer, wherever the timeline of the last one was left.
    const stage = currentStage();
    stage?.change(Object.fromEntries(stage.page.transient.map((key) => [key, null])), "now");
    this.awaited = name;
    this.present.clicker.timelineWasShown = false;
    this.present.say(label);
    press();
  }
}
