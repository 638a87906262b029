/** Hands out the items to `jobs` loops that run at once. Each loop takes the next item when it is free. */
export async function shareOut<Item>(
  items: readonly Item[],
  jobs: number,
  loop: (queue: Iterable<Item>) => Promise<void>,
): Promise<void> {
  const queue = items.values();
  await Promise.all(Array.from({ length: Math.min(Math.ceil(jobs), items.length) }, () => loop(queue)));
}
