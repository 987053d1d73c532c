// Copying to the clipboard, over plain http too.

/**
 * Copy the text of a box, and return a sentence on how that went.
 * @param {HTMLTextAreaElement} box
 */
export async function copyText(box) {
  let copied = true;
  try {
    await navigator.clipboard.writeText(box.value);
  } catch {
    // Over plain http there is no `navigator.clipboard`.
    const focused = document.activeElement;
    box.focus();
    box.select();
    copied = document.execCommand("copy");
    if (copied && focused instanceof HTMLElement) focused.focus();
  }
  return copied ? "Copied." : "The browser refused. The text is selected: copy it yourself.";
}
