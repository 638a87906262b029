/**
 * The Earth's orientation in space, by the IERS Conventions (2010) and IAU 2006/2000A.
 *
 * ```ts
 * const eop = tabulatedEop(parseEopFile(Deno.readTextFileSync("finals2000A.all")));
 * const [rGcrs, vGcrs] = stateFromEcef(earthInGcrs(t, eop(t)), rEcef, vEcef);
 * ```
 * @module
 */
export * from "./eop.ts";
export * from "./eop-files.ts";
export { delaunayArguments, nutation } from "./nutation.ts";
export * from "./orientation.ts";
export { exactPole, type MovingPole, type Pole, poleAt } from "./pole.ts";
export * from "./precession.ts";
export * from "./sidereal.ts";
