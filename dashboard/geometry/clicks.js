// Reports the coordinates under a click on one Plotly chart, wherever it falls within the axes.
export default function ({ data: chart, setTriggerValue }) {
  const report = (event) => {
    // Plotly covers the page while a mouse button is down, and a finger that lands may yet scroll.
    if (event.type !== (event.pointerType === "mouse" ? "pointerdown" : "pointerup")) return;
    const plot = event.target.closest?.(`.st-key-${chart} .js-plotly-plot`);
    if (!plot || event.button !== 0 || !event.target.matches(".nsewdrag")) return;
    const box = event.target.getBoundingClientRect();
    const along = ({ range: [low, high] }, share) => low + share * (high - low);
    setTriggerValue("point", [
      along(plot.layout.xaxis, (event.clientX - box.left) / box.width),
      along(plot.layout.yaxis, (box.bottom - event.clientY) / box.height),
    ]);
  };
  // Assigned rather than added, because Streamlit may run this again without cleaning up first.
  document.onpointerdown = document.onpointerup = report;
  return () => {
    if (document.onpointerup === report) document.onpointerdown = document.onpointerup = null;
  };
}
