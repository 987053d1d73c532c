// The unseen component that `shell.py` puts on every page.

import { keepOneHistoryEntryPerAction } from "./history.js";
import { closeSidebarAfterNavigation } from "./phone.js";
import { onReconnect } from "./reconnect.js";
import { openSidebarOnRequest } from "./sidebar.js";

/** @param {import("../kit/browser/streamlit.js").Component<null>} component */
export default function ({ setTriggerValue }) {
  keepOneHistoryEntryPerAction();
  closeSidebarAfterNavigation();
  openSidebarOnRequest();
  onReconnect(() => setTriggerValue("reconnected", true));
}
