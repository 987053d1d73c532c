// Frames by the settings' values. Equal parts are stored once, and the least recently used go first.

/** @import { Part, Slots, Values } from "./types.js" */

/**
 * What identifies some values. "3" and "3.0" are the same, and so are null and no value.
 * @param {Values} values
 */
export function keyOf(values) {
  const given = Object.entries(values).filter(([, text]) => text !== null && text !== undefined);
  given.sort(([a], [b]) => (a < b ? -1 : 1));
  return JSON.stringify(given.map(([name, text]) => [name, text?.replace(/^(-?\d+)\.0$/, "$1")]));
}

/** @param {Slots} slots */
const partsOf = (slots) => Object.values(slots).flatMap((x) => (Array.isArray(x) ? x : []));

export class FrameTable {
  /**
   * A frame that is not `complete` still waits for its slower methods.
   * @type {Map<string, { slots: Slots, complete: boolean }>}
   */
  frames = new Map();
  /** @type {Map<string, { part: Part, uses: number }>} */
  parts = new Map();
  bytes = 0;
  maxFrames = 600;
  maxBytes = 32 * 2 ** 20;

  /**
   * Look a frame up, without counting that as a use.
   * @param {Values} values
   */
  peek(values) {
    return this.frames.get(keyOf(values));
  }

  /** @param {Values} values */
  get(values) {
    const key = keyOf(values);
    const frame = this.frames.get(key);
    if (frame && this.frames.delete(key)) this.frames.set(key, frame);
    return frame;
  }

  /**
   * @param {Values} values
   * @param {Slots} slots
   */
  add(values, slots, complete = true) {
    const key = keyOf(values);
    /** @type {Slots} */
    const stored = {};
    for (const [name, parts] of Object.entries(slots))
      stored[name] = Array.isArray(parts) ? parts.map((part) => this.share(part)) : parts;
    this.remove(key);
    this.frames.set(key, { slots: stored, complete });
    for (const oldest of this.frames.keys()) {
      if (this.frames.size <= this.maxFrames && this.bytes <= this.maxBytes) break;
      this.remove(oldest);
    }
  }

  clear() {
    this.frames.clear();
    this.parts.clear();
    this.bytes = 0;
  }

  /** @param {Part} part */
  share(part) {
    const entry = this.parts.get(part.digest) ?? { part, uses: 0 };
    if (entry.uses++ === 0) {
      this.parts.set(part.digest, entry);
      this.bytes += part.bytes;
    }
    return entry.part;
  }

  /** @param {string} key */
  remove(key) {
    for (const { digest, bytes } of partsOf(this.frames.get(key)?.slots ?? {})) {
      const entry = this.parts.get(digest);
      if (entry && --entry.uses === 0 && this.parts.delete(digest)) this.bytes -= bytes;
    }
    this.frames.delete(key);
  }
}
