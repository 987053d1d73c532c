// Plays the timeline of controls.py, by moving its scrubber one place after each frame is drawn.

class Timeline {
  playing = false;

  constructor(stage) {
    this.stage = stage;
  }

  get track() {
    return this.stage.root.querySelector("[data-timeline]");
  }

  get speed() {
    return Number(this.stage.root.querySelector("[data-speed]")?.value ?? 1);
  }

  play() {
    const { track } = this;
    this.set(true);
    this.go(track.value === track.max ? 0 : Number(track.value) + 1);
  }

  set(playing) {
    clearTimeout(this.next);
    Object.assign(this, { playing, next: null });
    this.stage.root.classList.toggle("playing", playing);
  }

  go(place) {
    const { track } = this, last = place >= Number(track.max);
    this.next = null;
    this.stage.change({ [track.name]: last ? (track.dataset.end ?? null) : String(place) }, "now");
  }

  // The newest request is on the screen.
  drawn() {
    const { track } = this, asked = track?.hasAttribute("data-autoplay") ?? false;
    const starts = asked && !this.asked && !this.stage.calm.matches && !track.disabled;
    this.asked = asked;
    if (starts) return this.play();
    if (!this.playing || this.next) return;
    if (!track || track.value === track.max) return this.set(false);
    const wait = (1000 * track.dataset.timeline) / this.speed;
    this.next = setTimeout(() => this.go(Number(this.track.value) + 1), wait);
  }
}
