import type { Area } from "./define.ts";

/** Everything beyond the core, in the order of the reference. A program that needs only the core loads none of it. */
export const AREAS: readonly (() => Promise<{ default: Area }>)[] = [
  () => import("./frames/mod.ts"),
  () => import("./time/mod.ts"),
  () => import("./earth/mod.ts"),
  () => import("./inertial/mod.ts"),
  () => import("./timecode/mod.ts"),
  () => import("./decode/mod.ts"),
  () => import("./receivers/mod.ts"),
  () => import("./devices/mod.ts"),
  () => import("./gnss/mod.ts"),
  () => import("./tracking/mod.ts"),
  () => import("./orbit/mod.ts"),
  () => import("./estimation/mod.ts"),
  () => import("./files/mod.ts"),
  () => import("./plots/mod.ts"),
];
