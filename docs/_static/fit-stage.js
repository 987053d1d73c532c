// In a narrow frame the stage is one tall column. The frame grows to hold it, so that only the
// page scrolls.
const frame = document.querySelector("iframe.saved-stage");
let fittedWidth = 0;

function fit(inner) {
  if (frame.offsetWidth !== fittedWidth) frame.style.minHeight = "";
  fittedWidth = frame.offsetWidth;
  const lacking = inner.scrollHeight - inner.clientHeight;
  if (lacking > 1) frame.style.minHeight = `${frame.offsetHeight + lacking}px`;
}

function watch() {
  const body = frame.contentDocument?.body; // out of reach if the site is opened from a disk
  if (!body) return;
  const inner = body.parentElement;
  new ResizeObserver(() => requestAnimationFrame(() => fit(inner))).observe(body);
}

frame.addEventListener("load", watch);
watch();
