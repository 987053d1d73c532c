// What the charts take from the page and the device: sizes, colours and the kind of pointer.

/** @typedef {ReturnType<typeof readTheme>} Theme */
/** @typedef {Theme & { width: number, height: number }} SizedTheme */

const CHART_FONT_SIZE = 14; // charts are written for a page with type of this size

export const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

/** @param {Element} root */
export function readTheme(root) {
  const style = getComputedStyle(root);
  return {
    scale: parseFloat(style.fontSize) / CHART_FONT_SIZE,
    font: style.fontFamily,
    textColour: style.color,
    background: style.getPropertyValue("--st-background-color") || "white",
    pixelRatio: Math.min(devicePixelRatio, 2),
    isTouch: matchMedia("(pointer: coarse)").matches,
  };
}
