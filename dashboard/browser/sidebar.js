// Streamlit cannot open the sidebar from Python, so a page's own button presses Streamlit's.

const shared = /** @type {{ sortedl1Sidebar?: boolean }} */ (globalThis);

/** @param {MouseEvent} event */
function openSidebar({ target }) {
  if (!(target instanceof Element) || !target.closest(".open-sidebar")) return;
  const button = document.querySelector("[data-testid=stExpandSidebarButton]");
  if (button instanceof HTMLElement) button.click();
}

export function openSidebarOnRequest() {
  if (!shared.sortedl1Sidebar) addEventListener("click", openSidebar);
  shared.sortedl1Sidebar = true;
}
