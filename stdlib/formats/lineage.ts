/**
 * The rows of a child table that belong to the `picked` rows of its parent, in their order, and for each its parent's
 * place among those. `parents` never decreases, and the parent has `count` rows.
 */
export function rowsBelongingTo(
  parents: ArrayLike<number>,
  count: number,
  picked: ArrayLike<number>,
): { rows: Int32Array; parents: Int32Array } {
  if (parents.length === 0) return { rows: new Int32Array(0), parents: new Int32Array(0) };
  const starts = new Int32Array(count + 1);
  for (let row = 0; row < parents.length; row++) starts[parents[row] + 1]++;
  for (let parent = 0; parent < count; parent++) starts[parent + 1] += starts[parent];
  let total = 0;
  for (let place = 0; place < picked.length; place++) total += starts[picked[place] + 1] - starts[picked[place]];

  const found = { rows: new Int32Array(total), parents: new Int32Array(total) };
  for (let place = 0, at = 0; place < picked.length; place++) {
    for (let row = starts[picked[place]]; row < starts[picked[place] + 1]; row++, at++) {
      found.rows[at] = row;
      found.parents[at] = place;
    }
  }
  return found;
}
