// The component of `kit/button_group.py`: arrow keys move among its buttons.

/** @typedef {{ html: string, panel: string | null }} Data */
/** @typedef {HTMLElement & { group?: ButtonGroup }} Container */

/** @type {Record<string, number>} */
const STEPS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };
const OPENER = "[aria-expanded=true]";
const FOCUS_WAIT_MS = 2000;

class ButtonGroup {
  root = document.createElement("div");
  listeners = new AbortController();
  /** @type {Data} */
  data = { html: "", panel: null };
  /** @type {(value: string) => void} */
  press = () => {};

  /** @param {HTMLElement} container */
  constructor(container) {
    container.append(this.root);
    this.root.onclick = ({ target }) => {
      const button = target instanceof Element ? target.closest("button") : null;
      if (button) this.press(button.value);
    };
    this.root.onkeydown = (event) => this.moveFocus(event);
    const { signal } = this.listeners;
    addEventListener("keydown", (event) => this.dismissPanel(event), { signal });
    addEventListener("click", (event) => this.dismissPanel(event), { signal, capture: true });
  }

  get buttons() {
    return [...this.root.querySelectorAll("button")];
  }

  get panel() {
    return document.querySelector(`.st-key-${this.data.panel}`);
  }

  /** @param {Data} data */
  update(data) {
    if (data.html === this.data.html) return;
    const active = document.activeElement;
    const opener = this.buttons.find((button) => button.matches(OPENER));
    const focusWasInPanel = active === document.body || this.panel?.contains(active);
    const focused =
      this.buttons.find((button) => button === active) ?? (focusWasInPanel ? opener : undefined);
    this.data = data;
    this.root.innerHTML = data.html;
    const again = this.buttons.find((button) => button.value === focused?.value);
    const pressed = this.buttons.find((button) => button.ariaPressed === "true");
    this.setTabStop(again ?? pressed ?? this.buttons[0]);
    again?.focus();
    if (again?.matches(OPENER)) this.focusPanel(again, performance.now() + FOCUS_WAIT_MS);
  }

  /** @param {HTMLElement | undefined} stop */
  setTabStop(stop) {
    for (const button of this.buttons) button.tabIndex = button === stop ? 0 : -1;
  }

  /** @param {KeyboardEvent} event */
  moveFocus(event) {
    const step = STEPS[event.key];
    if (!step || event.altKey || event.metaKey) return;
    const { buttons } = this;
    const index = buttons.indexOf(/** @type {HTMLButtonElement} */ (event.target));
    const next = buttons.at((index + step) % buttons.length);
    this.setTabStop(next);
    next?.focus();
    event.preventDefault();
    event.stopPropagation();
  }

  /**
   * Streamlit draws the panel's contents a moment after this component.
   * @param {HTMLElement} opener
   * @param {number} deadline
   */
  focusPanel(opener, deadline) {
    if (document.activeElement !== opener || performance.now() > deadline) return;
    const first = this.panel?.querySelector("input:not([type=file]), button");
    if (first instanceof HTMLElement) first.focus();
    else requestAnimationFrame(() => this.focusPanel(opener, deadline));
  }

  /** @param {KeyboardEvent | MouseEvent} event */
  dismissPanel(event) {
    if (!this.root.isConnected) return this.listeners.abort();
    if (!this.root.querySelector(OPENER)) return;
    const path = event.composedPath();
    const isInside = [this.root, this.panel].some((part) => part && path.includes(part));
    if (event instanceof KeyboardEvent ? event.key === "Escape" : !isInside) this.press("");
  }
}

/** @param {import("./streamlit.js").Component<Data>} component */
export default function ({ parentElement, data, setTriggerValue }) {
  /** @type {Container} */
  const container = parentElement;
  if (!container.group?.root.isConnected) container.group = new ButtonGroup(container);
  container.group.press = (value) => setTriggerValue("pressed", { value });
  container.group.update(data);
}
