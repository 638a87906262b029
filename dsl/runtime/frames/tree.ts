import type { Frame } from "../../types/frame.ts";

function describeEdge({ traits: { summary, clock } }: Frame): string {
  return clock ? `${summary}; needs ${clock === "instant" ? "an instant" : "a time in seconds"}` : summary;
}

/** Draws these frames and their ancestors as a tree, a line for each. Those that were asked for are marked. */
export function drawFrameTree(frames: readonly Frame[]): string {
  const all = [...new Set(frames.flatMap((frame) => frame.lineage.reverse()))];
  const branch = (frame: Frame, lead: string, indent: string): [string, Frame][] => {
    const children = all.filter((each) => each.traits.parent === frame);
    const below = children.flatMap((child, k) =>
      k + 1 < children.length
        ? branch(child, `${indent}├─ `, `${indent}│  `)
        : branch(child, `${indent}└─ `, `${indent}   `)
    );
    return [[lead + (frame.name || "(unnamed)") + (frames.includes(frame) ? " *" : ""), frame], ...below];
  };
  const lines = all.filter((frame) => !frame.traits.parent).flatMap((root) => branch(root, "", ""));
  const width = Math.max(...lines.map(([label]) => label.length));
  return lines.map(([label, frame]) => `${label.padEnd(width)}   ${describeEdge(frame)}`).join("\n");
}
