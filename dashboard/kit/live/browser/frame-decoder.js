// Reads the messages of `frame_encoding.py`.

/** @import { Part, Slots } from "./types.js" */

export class Decoder {
  /**
   * Each slot's last parts: one that is unchanged comes as its digest alone.
   * @type {Map<string, Part[]>}
   */
  lastParts = new Map();

  /**
   * @param {ArrayBuffer} buffer
   * @returns {{ about: any, slots: Slots }}
   */
  decode(buffer) {
    const start = 4 + new DataView(buffer).getUint32(0, true);
    const { about, slots } = JSON.parse(
      new TextDecoder().decode(new Uint8Array(buffer, 4, start - 4)),
    );
    for (const [slot, parts] of Object.entries(slots)) {
      if (!Array.isArray(parts)) continue;
      const before = this.lastParts.get(slot);
      slots[slot] = parts.map(([digest, offset, value]) =>
        offset === undefined
          ? before?.find((part) => part.digest === digest)
          : { digest, value: withArrays(value, buffer, start + offset) },
      );
      this.lastParts.set(slot, slots[slot]);
    }
    return { about, slots };
  }
}

/**
 * Replace each reference to an array, within some JSON, by a view of its numbers.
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
  const all = new Numbers(buffer, start + value["@"], rows * (columns ?? 1));
  if (columns === undefined) return all;
  return Array.from({ length: rows }, (_, i) => all.subarray(i * columns, (i + 1) * columns));
}
