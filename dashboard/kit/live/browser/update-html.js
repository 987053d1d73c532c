// Brings an element's content to some new HTML in place, so that focus and a drag survive.

import { parseHtml } from "../../browser/dom.js";

/** @typedef {(input: HTMLInputElement) => boolean} InUse Whether to leave an input's value alone. */

/** @type {WeakMap<Element, string>} */
const lastHtml = new WeakMap();

/** @param {HTMLInputElement} input */
const wasEdited = (input) => input.value !== input.getAttribute("value");

/**
 * @param {Element} element
 * @param {string} html
 * @param {InUse} inUse
 * @param {(fresh: ParentNode) => void} [amend] It may change the new content first.
 */
export function updateHtml(element, html, inUse = () => false, amend = undefined) {
  if (lastHtml.get(element) === html && ![...element.querySelectorAll("input")].some(wasEdited))
    return;
  lastHtml.set(element, html);
  const fresh = parseHtml(html);
  amend?.(fresh);
  updateChildren(element, fresh, inUse);
}

/**
 * Replace an element's content outright.
 * @param {Element} element
 * @param {string} html
 */
export function replaceHtml(element, html) {
  lastHtml.delete(element);
  element.innerHTML = html;
}

/** @type {(old: Element, fresh: ParentNode, inUse: InUse) => void} */
function updateChildren(old, fresh, inUse) {
  const wanted = [...fresh.childNodes];
  while (old.childNodes.length > wanted.length) old.lastChild?.remove();
  wanted.forEach((node, i) => {
    const present = old.childNodes[i];
    if (!present) old.append(node);
    else if (present.nodeName !== node.nodeName) present.replaceWith(node);
    else if (present instanceof Element && node instanceof Element)
      updateElement(present, node, inUse);
    else if (present.nodeValue !== node.nodeValue) present.nodeValue = node.nodeValue;
  });
}

/** @type {(old: Element, fresh: Element, inUse: InUse) => void} */
function updateElement(old, fresh, inUse) {
  const keepsValue = old instanceof HTMLInputElement && inUse(old);
  for (const { name } of [...old.attributes]) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    const kept = keepsValue && ["min", "max", "value"].includes(name);
    if (!kept && old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  if (!(old instanceof HTMLInputElement)) updateChildren(old, fresh, inUse);
  else if (!keepsValue && old.value !== fresh.getAttribute("value"))
    old.value = fresh.getAttribute("value") ?? "";
}
