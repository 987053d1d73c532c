// The page's controls, read from the page itself, so that a new one needs no listing.

import { findAll, textOf } from "../../kit/browser/dom.js";

/** @import { StageContainer } from "../../kit/live/browser/component.js" */
/** @typedef {{ name: string, label: string, inSidebar: boolean }} PageControl */

/** @param {Element} control */
function labelOfStageControl(control) {
  const named = control.ariaLabel || textOf(control.querySelector("label"));
  const buttons = control.matches("button") ? [control] : [...control.querySelectorAll("button")];
  const input = control.querySelector("input[aria-label], select[aria-label]");
  return (
    named ||
    input?.ariaLabel ||
    buttons.map((button) => button.ariaLabel || textOf(button)).join(", ")
  );
}

/** @param {Element} widget */
function labelOfWidget(widget) {
  const tabs = [...widget.querySelectorAll("[role=tab]")];
  if (tabs.length) return `Tabs: ${textOf(tabs[0])}, …`;
  const label = widget.querySelector("summary, [data-testid=stWidgetLabel]") ?? widget;
  return textOf(label.querySelector("[data-testid=stMarkdownContainer]"));
}

/** The controls that a link can hide, each with its name and label, and whether the sidebar has it. */
export function pageControls() {
  /** @type {Map<string, PageControl>} */
  const found = new Map();
  /** @type {(name: string, label: string, inSidebar: boolean) => void} */
  const add = (name, label, inSidebar) => {
    if (label && /^[\w.-]+$/.test(name) && !found.has(name))
      found.set(name, { name, label, inSidebar });
  };
  // First, since the stage's button that opens the sidebar has the same name.
  if (document.querySelector("[data-testid=stSidebarUserContent] .stElementContainer"))
    add("sidebar", "The whole sidebar", true);
  for (const control of findAll(document, "[data-control]"))
    add(control.dataset.control ?? "", labelOfStageControl(control), false);
  for (const area of ["stMain", "stSidebarUserContent"]) {
    /** @type {Element | undefined} */
    let picker; // the rows of buttons that choose methods count as one control
    for (const widget of findAll(document, `[data-testid=${area}] [class*=st-key-]`)) {
      if (picker?.contains(widget)) continue;
      const name = widget.className.match(/st-key-(\S+)/)?.[1] ?? "";
      const inSidebar = area !== "stMain";
      if (widget.querySelector(`:scope > [class*="st-key-${name}-"] [data-testid=stButtonGroup]`)) {
        picker = widget;
        add(name, textOf(widget.querySelector("[data-testid=stMarkdownContainer]")), inSidebar);
        continue;
      }
      const single = widget.matches(
        ".stElementContainer, .stTabs, .stExpander, .stPopover, :has(> .stExpander, > .stPopover)",
      );
      const content =
        !widget.matches(".stTabs") && widget.querySelector(".stPlotlyChart, .stBidiComponent");
      const interactive = widget.querySelector("input, button, textarea, summary");
      if (single && interactive && !content && !name.endsWith("-automatic"))
        add(name, labelOfWidget(widget), inSidebar);
    }
  }
  return [...found.values()];
}

/** The stage's settings that the address does not keep, such as the timeline's place. */
export function transientSettings() {
  /** @type {StageContainer | null | undefined} */
  const container = document.querySelector(".live")?.parentElement;
  return container?.stage?.valuesOf(container.stage.page.transient) ?? {};
}

/** What the stage's sliders and switches say now, by name: the values really used. */
export function stageSettings() {
  /** @type {Record<string, string>} */
  const descriptions = {};
  for (const control of findAll(document, ".live :is(.slider, .choices)[data-control]")) {
    const pressed = textOf(control.querySelector("[aria-pressed=true]"));
    const value = /** @type {HTMLInputElement | null} */ (control.querySelector("[type=number]"))
      ?.value;
    const text = pressed ? `: ${pressed}${value ? ` (${value})` : ""}` : ` = ${value}`;
    descriptions[control.dataset.control ?? ""] =
      pressed || value ? labelOfStageControl(control) + text : "";
  }
  return descriptions;
}
