// On a phone the sidebar covers the page, and Streamlit opens it again after a page is chosen in it.

const PHONE_WIDTH = 768;
const shared = /** @type {{ sortedl1Phone?: boolean }} */ (globalThis);

/** @param {MouseEvent} event */
function closeSidebar({ target }) {
  if (innerWidth >= PHONE_WIDTH || !(target instanceof Element)) return;
  if (!target.closest("[data-testid=stSidebarNavLink]")) return;
  const button = document.querySelector("[data-testid=stSidebarCollapseButton] button");
  if (button instanceof HTMLElement) button.click();
}

export function closeSidebarAfterNavigation() {
  if (!shared.sortedl1Phone) addEventListener("click", closeSidebar, true);
  shared.sortedl1Phone = true;
}
