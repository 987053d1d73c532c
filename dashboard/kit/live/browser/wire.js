// Reads the messages of frame_encoding.py. A slot's piece is null, "stale", or a list of {digest, value}.

class Decoder {
  held = new Map();

  decode(buffer) {
    const start = 4 + new DataView(buffer).getUint32(0, true);
    const { about, slots } = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, start - 4)));
    for (const [slot, parts] of Object.entries(slots)) {
      if (!Array.isArray(parts)) continue;
      const before = this.held.get(slot);
      slots[slot] = parts.map(([digest, offset, value]) =>
        offset === undefined
          ? before.find((part) => part.digest === digest)
          : { digest, value: restored(value, buffer, start + offset) },
      );
      this.held.set(slot, slots[slot]);
    }
    return { about, slots };
  }
}

function restored(value, buffer, start) {
  if (value === null || typeof value !== "object") return value;
  if (!("@" in value)) {
    for (const key in value) value[key] = restored(value[key], buffer, start);
    return value;
  }
  const [rows, columns] = value.shape;
  const Numbers = value.width === 4 ? Float32Array : Float64Array;
  const all = new Numbers(buffer, start + value["@"], rows * (columns ?? 1));
  if (columns === undefined) return all;
  return Array.from({ length: rows }, (_, i) => all.subarray(i * columns, (i + 1) * columns));
}
