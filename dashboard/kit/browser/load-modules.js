// Loads ES modules from their text, for `kit/javascript.py`. It can import nothing itself.

/**
 * A module's text, cut at the paths that it imports. A number stands for the address of the
 * module at that place in the list.
 * @typedef {(string | number)[]} ModuleText
 */

/**
 * Give each module an address in memory, and import the last.
 * @param {ModuleText[]} modules Each comes after those that it imports.
 */
export function loadModules(modules) {
  /** @type {string[]} */
  const urls = [];
  for (const parts of modules) {
    const text = parts.map((part) => (typeof part === "number" ? urls[part] : part)).join("");
    urls.push(URL.createObjectURL(new Blob([text], { type: "text/javascript" })));
  }
  return import(urls[urls.length - 1]);
}
