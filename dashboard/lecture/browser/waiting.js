// Waiting for the page and its stage.

const POLL_MS = 30;
const PATIENCE_MS = 60000;

export const pageIsRunning = () =>
  document.querySelector("[data-testid=stApp]:not([data-test-script-state=notRunning])") !== null;

export const stageIsBusy = () => document.querySelector('.live[aria-busy="true"]') !== null;

/**
 * Wait until `isDone()`; throw if that takes too long, or is cancelled.
 * @param {() => unknown} isDone
 * @param {AbortSignal} signal
 */
export async function waitUntil(isDone, signal) {
  const deadline = performance.now() + PATIENCE_MS;
  do {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    signal.throwIfAborted();
    if (performance.now() > deadline)
      throw new Error("The page is still working. Try again when it has finished.");
  } while (!isDone());
}
