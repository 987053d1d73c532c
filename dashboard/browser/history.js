// Streamlit changes the page and the query in separate entries of the browser's history. Back then
// lands between the two: on the old page with the new query. So one action makes one entry.

const ACTIONS = ["click", "pointerup", "keydown", "change", "drop"];
const shared = /** @type {{ sortedl1History?: boolean }} */ (globalThis);

export function keepOneHistoryEntryPerAction() {
  if (shared.sortedl1History) return;
  shared.sortedl1History = true;
  let hasActed = false;
  const noteAction = () => {
    hasActed = true;
  };
  for (const type of ACTIONS) addEventListener(type, noteAction, true);
  addEventListener("popstate", () => {
    hasActed = false;
  });
  const pushState = history.pushState.bind(history);
  history.pushState = (...entry) => {
    if (hasActed) pushState(...entry);
    else history.replaceState(...entry);
    hasActed = false;
  };
}
