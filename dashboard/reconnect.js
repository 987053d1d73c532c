// After a restart Streamlit reconnects, but its new session stays empty until the page is run:
// the drag's token is unknown, and dialogs and downloads lead nowhere. So run the page.
export default function ({ setTriggerValue }) {
  const app = document.querySelector("[data-testid=stApp]");
  if (!app) return;
  const observer = new MutationObserver(() => {
    if (app.getAttribute("data-test-connection-state") === "CONNECTED") setTriggerValue("reconnected", true);
  });
  window.sortedl1Reconnect?.disconnect();
  window.sortedl1Reconnect = observer;
  observer.observe(app, { attributeFilter: ["data-test-connection-state"] });
}
