// The words under a saved chart: what it shows, and the settings that it was made with.

import { textOf } from "../../kit/browser/dom.js";
import { currentStage, stageSettings } from "./controls.js";

/** @import { Answer } from "./bar.js" */
/** @import { TitledFigure } from "./page-charts.js" */

const PAGE_PREFIX = /^[a-z]{1,2}_/;

export const pageHeading = () => textOf(document.querySelector("[data-testid=stMain] h1"));

/**
 * Return the footer's paragraphs.
 * @param {TitledFigure} figure
 * @param {Answer} answer
 */
export function footer({ caption, unusedSettings }, { settings: inAddress, origin }) {
  const onStage = stageSettings(); // these come first, and outrank the address
  // A stage with a footnote has a problem of its own, which the address does not describe.
  const note = textOf(document.querySelector(".live [data-footnote]"));
  const settings = { ...onStage, ...(!note && inAddress), ...onStage };
  /** @param {string} name */
  const isUsed = (name) => {
    if (["view", "focus", ...unusedSettings].includes(name)) return false;
    // Beside results with an origin, the sidebar is for the next run; the page's own controls pick a part.
    if (origin) return document.querySelector(`[data-testid=stMain] .st-key-${CSS.escape(name)}`);
    // A page's own setting that has no control on its stage belongs to another of its views.
    return name in onStage || !(currentStage() && PAGE_PREFIX.test(name));
  };
  const used = Object.keys(settings)
    .filter(isUsed)
    .map((name) => settings[name]);
  /** @param {string} text */
  const asSentence = (text) => (/[.?!]$/.test(text) ? text : `${text}.`);
  return [
    [pageHeading(), caption, note].filter(Boolean).map(asSentence).join(" "),
    [...used, origin].filter(Boolean).join("  ·  "),
  ].filter(Boolean);
}
