// The whole stage as a picture: a copy of its HTML and styles in an SVG, which the browser draws.

import { element, findAll } from "../../kit/browser/dom.js";
import { paint } from "../../kit/live/browser/paint.js";

/** @import { Stage } from "../../kit/live/browser/stage.js" */

const MARGIN = 16;
const INHERITED = ["font-family", "font-size", "font-weight", "color", "color-scheme"];

/** @type {(blob: Blob) => Promise<string>} */
const dataUrl = (blob) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });

/**
 * The rules that apply in this window. The picture has another size, so it cannot choose them.
 * @param {CSSRuleList} rules
 * @returns {CSSRule[]}
 */
function rulesInForce(rules) {
  return [...rules].flatMap((rule) => {
    if (!(rule instanceof CSSMediaRule)) return [rule];
    return matchMedia(rule.conditionText).matches ? rulesInForce(rule.cssRules) : [];
  });
}

/**
 * An image loads nothing, so the stage's font goes inside it.
 * @param {CSSFontFaceRule} rule
 * @param {string} family
 */
async function embeddedFont(rule, family) {
  const name = rule.style.getPropertyValue("font-family").replaceAll('"', "");
  const path = rule.cssText.match(/url\("([^"]+)"\)/)?.[1];
  if (name !== family || !path || rule.style.getPropertyValue("font-style") === "italic") return "";
  const response = await fetch(new URL(path, rule.parentStyleSheet?.href ?? location.href));
  return rule.cssText.replace(path, await dataUrl(await response.blob()));
}

/**
 * Return the page's styles as CSS that depends on neither the window nor the server.
 * @param {Stage} stage
 */
export async function pictureStyles({ root }) {
  const rules = [...document.styleSheets]
    .filter(({ href }) => !href || href.startsWith(location.origin))
    .flatMap((sheet) => rulesInForce(sheet.cssRules));
  const around = getComputedStyle(/** @type {Element} */ (root.parentElement));
  const family = around.fontFamily.split(",")[0].replaceAll('"', "");
  const fonts = rules
    .filter((rule) => rule instanceof CSSFontFaceRule)
    .map((rule) => embeddedFont(rule, family));
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  /** @type {Record<string, number>} */
  const pixels = { vw: innerWidth / 100, vh: innerHeight / 100, rem };
  const css = rules
    .filter((rule) => !(rule instanceof CSSFontFaceRule))
    .map((rule) => rule.cssText)
    .filter((text) => !/^\.(st-emotion|katex)/.test(text))
    .join("\n")
    .replace(/(\d*\.?\d+)d?(vw|vh|rem)\b/g, (_, size, unit) => `${size * pixels[unit]}px`);
  const inherited = [...new Set([...INHERITED, "--enlarge", ...(css.match(/--st-[\w-]+/g) ?? [])])]
    .filter((name) => around.getPropertyValue(name))
    .map((name) => `${name}: ${around.getPropertyValue(name)};`);
  const own = `#picture { ${inherited.join("")} }
    #picture * { scrollbar-width: none; transition: none; animation: none; }
    #picture .tip { display: none; }`;
  return [...(await Promise.all(fonts)), css, own].join("\n");
}

/**
 * A canvas's drawing as an image's address; a chart's traces are painted afresh, to stay sharp.
 * @param {HTMLCanvasElement} canvas
 * @param {Stage} stage
 * @param {number} scale
 */
function drawingOf(canvas, stage, scale) {
  const panel = [...stage.view.panels.values()].find(({ plot }) => plot.contains(canvas));
  if (panel?.canvas !== canvas || !panel.theme) {
    // WebGL keeps a drawing only until it is shown.
    panel?.axes._fullLayout?.scene?._scene?.glplot?.redraw();
    return canvas.toDataURL();
  }
  const { width, height } = panel.theme;
  const larger = element("canvas", { width: width * scale, height: height * scale });
  paint(larger, panel.placedTraces, panel.theme);
  return larger.toDataURL();
}

/**
 * Copy the stage, with what its HTML does not say: its inputs' values and its canvases' drawings.
 * @param {Stage} stage
 * @param {number} scale
 */
function copyOf(stage, scale) {
  const copy = /** @type {HTMLElement} */ (stage.root.cloneNode(true));
  const selector = "input, option, canvas";
  const twins = findAll(copy, selector);
  findAll(stage.root, selector).forEach((part, i) => {
    if (part instanceof HTMLInputElement) {
      twins[i].setAttribute("value", part.value);
      twins[i].toggleAttribute("checked", part.checked);
    }
    if (part instanceof HTMLOptionElement) twins[i].toggleAttribute("selected", part.selected);
    if (part instanceof HTMLCanvasElement) {
      const { position, left, top, width, height } = getComputedStyle(part);
      const image = element("img", { src: drawingOf(part, stage, scale) });
      Object.assign(image.style, { position, left, top, width, height });
      twins[i].replaceWith(image);
    }
  });
  for (const style of findAll(copy, "style")) style.remove();
  return copy;
}

/**
 * Draw the stage as it is on the screen, with its longer side `longerSide` pixels long.
 * @param {Stage} stage
 * @param {string} styles From `pictureStyles`.
 * @param {number} longerSide
 */
export async function stagePicture(stage, styles, longerSide) {
  const { root, view } = stage;
  await view.queue;
  const width = Math.ceil(root.getBoundingClientRect().width) + 2 * MARGIN;
  const height = root.scrollHeight + 2 * MARGIN;
  const scale = longerSide / Math.max(width, height);
  const page = element(
    "div",
    { id: "picture", className: document.documentElement.className },
    element("style", {}, styles),
    copyOf(stage, scale),
  );
  page.style.padding = `${MARGIN}px`;
  // XML has no way to write a control character.
  const html = new XMLSerializer().serializeToString(page).replace(/\p{Cc}/gu, " ");
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">
    <foreignObject width="100%" height="100%">${html}</foreignObject></svg>`;
  // From a blob's own address, the browser would refuse to give the canvas's pixels back.
  const image = element("img", { src: await dataUrl(new Blob([svg], { type: "image/svg+xml" })) });
  await image.decode();
  const canvas = element("canvas", {
    width: Math.round(width * scale),
    height: Math.round(height * scale),
  });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.fillStyle = view.theme?.background ?? "white";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas;
}
