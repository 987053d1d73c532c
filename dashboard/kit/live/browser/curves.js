// The curves under the sliders fill in over time, so a stored frame may hold an earlier state of
// one. A curve is an `svg` with its name in `data-curve`, and the count of its `data-points`.

const MAX_CURVES = 300;

/** @param {Element} curve */
const pointsOf = (curve) => Number(curve.getAttribute("data-points"));

export class Curves {
  /** @type {Map<string | null, Element>} */
  mostComplete = new Map();
  /**
   * By slider.
   * @type {Map<string | null | undefined, Element>}
   */
  lastShown = new Map();

  /**
   * Replace each curve by its most complete state. One without points is `stale`, and takes the
   * last that its slider showed. The `data-marker`, which is the handle's place, stays.
   * @param {ParentNode} html
   */
  complete(html) {
    for (const curve of html.querySelectorAll("svg[data-curve]")) {
      const name = curve.getAttribute("data-curve");
      const slider = curve.closest("[data-control]")?.getAttribute("data-control");
      let best = this.mostComplete.get(name);
      if (pointsOf(curve) > (best ? pointsOf(best) : 0))
        best = /** @type {Element} */ (curve.cloneNode(true));
      if (best) {
        this.remember(name, best);
        this.lastShown.set(slider, best);
        curve.classList.remove("stale");
      }
      const shown = this.lastShown.get(slider);
      if (!shown || pointsOf(curve) >= pointsOf(shown)) continue;
      const lines = [...shown.querySelectorAll(":scope > :not([data-marker])")];
      const markers = curve.querySelectorAll("[data-marker]");
      curve.replaceChildren(...lines.map((line) => line.cloneNode(true)), ...markers);
    }
  }

  /**
   * @param {string | null} name
   * @param {Element} curve
   */
  remember(name, curve) {
    this.mostComplete.delete(name);
    this.mostComplete.set(name, curve);
    const [oldest] = this.mostComplete.keys();
    if (this.mostComplete.size > MAX_CURVES) this.mostComplete.delete(oldest);
  }
}
