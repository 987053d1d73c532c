// Plays the timeline of `controls.py`, by moving its slider one place after each frame is drawn.

import { reducedMotion } from "./theme.js";

/** @import { Stage } from "./stage.js" */

export class Timeline {
  playing = false;
  hadAutoplay = false;
  stepTimer = 0;

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
  }

  /** @returns {HTMLInputElement | null} */
  get slider() {
    return this.stage.root.querySelector("[data-timeline]");
  }

  get speed() {
    /** @type {HTMLSelectElement | null} */
    const menu = this.stage.root.querySelector("[data-speed]");
    return Number(menu?.value ?? 1);
  }

  play() {
    const { slider } = this;
    if (!slider) return;
    this.setPlaying(true);
    if (slider.value === slider.max) this.goTo(slider, 0);
    else this.step();
  }

  pause() {
    this.setPlaying(false);
  }

  /** @param {boolean} playing */
  setPlaying(playing) {
    clearTimeout(this.stepTimer);
    this.stepTimer = 0;
    this.playing = playing;
    this.stage.root.classList.toggle("playing", playing);
  }

  step() {
    const { slider } = this;
    this.stepTimer = 0;
    if (slider) this.goTo(slider, Number(slider.value) + 1);
  }

  /**
   * @param {HTMLInputElement} slider
   * @param {number} place
   */
  goTo(slider, place) {
    const text = place >= Number(slider.max) ? (slider.dataset.end ?? null) : String(place);
    this.stage.change({ [slider.name]: text }, "now");
  }

  /** The newest request is on the screen. */
  frameDrawn() {
    const { slider } = this;
    const autoplay = slider?.hasAttribute("data-autoplay") ?? false;
    const starts = autoplay && !this.hadAutoplay && !reducedMotion.matches && !slider?.disabled;
    this.hadAutoplay = autoplay;
    if (starts) return this.play();
    if (!this.playing || this.stepTimer) return;
    if (!slider || slider.value === slider.max) return this.pause();
    const delay = (1000 * Number(slider.dataset.timeline)) / this.speed;
    this.stepTimer = setTimeout(() => this.step(), delay);
  }
}
