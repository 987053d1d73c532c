// Reads what `table.py` and `rounding.py` wrote. Nothing is decoded until a frame needs it.

/** @import { Part, Slots } from "../../../kit/live/browser/types.js" */
/** @typedef {{ kind: "step" | "digits" | "float", size: number }} Rounding */

const NAN = -(2 ** 31);
const ARRAY = /\{"@":(\[\d*\])\}/g;

class Series {
  /** @type {Int32Array[] | null} */
  rows = null;

  /**
   * @param {{ rounding: Rounding, lengths: number[] }} about
   * @param {Uint8Array} bytes From the series' start onwards.
   */
  constructor({ rounding, lengths }, bytes) {
    this.rounding = rounding;
    this.lengths = lengths;
    this.size = lengths.reduce((sum, length) => sum + Math.abs(length), 0);
    this.bytes = bytes;
  }

  /** @param {number} number */
  row(number) {
    this.rows ??= this.decode();
    return this.rows[number];
  }

  decode() {
    const { bytes, size } = this;
    /** @type {Map<number, Int32Array>} */
    const lastByLength = new Map();
    let at = 0;
    return this.lengths.map((length) => {
      const row = new Int32Array(Math.abs(length));
      const above = lastByLength.get(-length);
      for (let i = 0; i < row.length; i++, at++) {
        const low = bytes[at] | (bytes[at + size] << 8);
        const word = low | (bytes[at + 2 * size] << 16) | (bytes[at + 3 * size] << 24);
        row[i] = ((word >>> 1) ^ -(word & 1)) + (above ? above[i] : i && row[i - 1]);
      }
      lastByLength.set(row.length, row);
      return row;
    });
  }

  /** @param {number} number */
  numbers(number) {
    const { kind, size } = this.rounding;
    const words = this.row(number);
    if (kind === "float")
      return new (size === 4 ? Float32Array : Float64Array)(words.slice().buffer);
    const least = 10 ** (size - 1);
    return new Float64Array(words).map((count) => {
      if (count === NAN) return NaN;
      if (kind === "step") return count * size;
      const exponent = Math.floor(count / (9 * least));
      return ((count - 9 * least * exponent + least) / least) * 10 ** exponent;
    });
  }
}

export class Table {
  /** @param {ArrayBuffer} buffer */
  constructor(buffer) {
    let start = 4 + new DataView(buffer).getUint32(0, true);
    const header = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, start - 4)));
    /** @type {{ name: string, series: number, fragments: string[] }[]} */
    this.slots = header.slots;
    /** @type {Series[]} */
    this.series = [];
    for (const about of header.series) {
      const series = new Series(about, new Uint8Array(buffer, start));
      this.series.push(series);
      start += 4 * series.size;
    }
  }

  /**
   * @param {number} number
   * @returns {Slots}
   */
  frame(number) {
    /** @type {Slots} */
    const found = {};
    this.series[0].row(number).forEach((row, i) => {
      const { name, series, fragments } = this.slots[i];
      if (row >= 0) found[name] = this.piece(this.series[series].row(row), fragments);
    });
    return found;
  }

  /**
   * @param {Int32Array} words
   * @param {string[]} fragments
   * @returns {Slots[string]}
   */
  piece(words, fragments) {
    let next = 1 + words[0];
    const text = Array.from(words.subarray(1, next), (number) => fragments[number])
      .join("")
      .replace(ARRAY, (_, columns) => `{"@":[${words[next++]},${words[next++]},${columns}]}`);
    const parts = JSON.parse(text);
    return Array.isArray(parts) ? parts.map((part) => this.part(part)) : parts;
  }

  /**
   * @param {unknown} stored
   * @returns {Part} A search for a handle reads many frames, and none of their traces.
   */
  part(stored) {
    const digest = JSON.stringify(stored);
    const read = () =>
      JSON.parse(digest, (_, item) => (item?.["@"] ? this.array(item["@"]) : item));
    /** @type {unknown} */
    let value;
    return {
      digest,
      bytes: digest.length,
      get value() {
        value ??= read();
        return value;
      },
    };
  }

  /** @param {[series: number, row: number, columns: number[]]} place */
  array([series, row, [columns]]) {
    const all = this.series[series].numbers(row);
    if (!columns) return all;
    return Array.from({ length: all.length / columns }, (_, i) =>
      all.subarray(i * columns, (i + 1) * columns),
    );
  }
}
