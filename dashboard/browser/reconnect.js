// After a restart Streamlit reconnects, but its new session stays empty until the page is run:
// the socket's token is unknown, and dialogs and downloads lead nowhere. So run the page.

const shared = /** @type {{ sortedl1Reconnect?: MutationObserver }} */ (globalThis);

/** @param {() => void} listener It replaces the one before. */
export function onReconnect(listener) {
  const app = document.querySelector("[data-testid=stApp]");
  if (!app) return;
  const observer = new MutationObserver(() => {
    if (app.getAttribute("data-test-connection-state") === "CONNECTED") listener();
  });
  shared.sortedl1Reconnect?.disconnect();
  shared.sortedl1Reconnect = observer;
  observer.observe(app, { attributeFilter: ["data-test-connection-state"] });
}
