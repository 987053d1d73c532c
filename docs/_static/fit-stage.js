// In a narrow frame the stage is one tall column. The frame grows to hold it, so that only the page scrolls.
const frame = document.querySelector("iframe.saved-stage");

function fit() {
  frame.style.minHeight = "";
  const inner = frame.contentDocument?.documentElement; // null if the site is opened from a disk
  if (inner && inner.scrollHeight > inner.clientHeight) {
    frame.style.minHeight = `${inner.scrollHeight + frame.offsetHeight - frame.clientHeight}px`;
  }
}

function watch() {
  const body = frame.contentDocument?.body;
  if (body) new ResizeObserver(() => requestAnimationFrame(fit)).observe(body);
}

frame.addEventListener("load", watch);
watch();
