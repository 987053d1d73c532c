// Reads the messages of `frame_encoding.py`.

/** @import { Part, Slots } from "./types.js" */

export class Decoder {
  /**
   * The parts that may come again as their digests alone.
   * @type {Map<string, Part>}
   */
  known = new Map();

  /**
   * @param {ArrayBuffer} buffer
   * @returns {{ about: any, slots: Slots }}
   */
  decode(buffer) {
    const start = 4 + new DataView(buffer).getUint32(0, true);
    const { about, forget, slots } = JSON.parse(
      new TextDecoder().decode(new Uint8Array(buffer, 4, start - 4)),
    );
    for (const [slot, parts] of Object.entries(slots)) {
      if (!Array.isArray(parts)) continue;
      slots[slot] = parts.map(([digest, offset, value, bytes]) => {
        if (offset !== undefined)
          this.known.set(digest, {
            digest,
            bytes,
            value: withArrays(value, buffer, start + offset),
          });
        return this.known.get(digest);
      });
    }
    for (const digest of forget) this.known.delete(digest);
    return { about, slots };
  }
}

/**
 * Replace each reference to an array, within some JSON, by a copy of its numbers.
 * A view would keep the whole message in memory for as long as any one part is stored.
 * @param {any} value
 * @param {ArrayBuffer} buffer
 * @param {number} start
 * @returns {unknown}
 */
function withArrays(value, buffer, start) {
  if (value === null || typeof value !== "object") return value;
  if (!("@" in value)) {
    for (const key in value) value[key] = withArrays(value[key], buffer, start);
    return value;
  }
  const [rows, columns] = value.shape;
  const Numbers = value.width === 4 ? Float32Array : Float64Array;
  const all = new Numbers(buffer, start + value["@"], rows * (columns ?? 1)).slice();
  if (columns === undefined) return all;
  return Array.from({ length: rows }, (_, i) => all.subarray(i * columns, (i + 1) * columns));
}
