/** Numbers from 0 to 1 that are the same in every run. */
export function seeded(seed) {
  return () => (seed = Math.imul(seed, 1664525) + 1013904223 >>> 0) / 2 ** 32;
}

/** A copy with up to four edits: bytes changed, lost or repeated, or the end cut off. */
export function mutated(bytes, random) {
  const pick = (count) => Math.floor(random() * count);
  const copy = [...bytes];
  for (let edits = 1 + pick(4); edits > 0; edits--) {
    const [at, kind] = [pick(copy.length), pick(10)];
    if (kind < 4) copy[at] = [0, 127, 255, pick(256)][kind];
    else if (kind < 7) copy[at] = bytes[pick(bytes.length)];
    else if (kind < 8) copy.splice(at, pick(20));
    else if (kind < 9) copy.splice(at, 0, ...bytes.subarray(pick(bytes.length)).subarray(0, 30));
    else copy.length = at;
  }
  return Uint8Array.from(copy);
}
