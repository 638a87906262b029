// The standard library from TypeScript, in SI units and radians. Run it with `pelorus run examples/library.ts`.
import { geodesicBetween, geodeticToEcef } from "pelorus/stdlib/earth/mod.ts";
import { DEGREE } from "pelorus/stdlib/math/mod.ts";

const bonn = [50.7275 * DEGREE, 7.0865 * DEGREE] as const;
const boulder = [39.995 * DEGREE, -105.262 * DEGREE] as const;

const { length, azimuth } = geodesicBetween(bonn, boulder);
console.log(`Bonn to Boulder: ${(length / 1000).toFixed(3)} km, setting out at ${(azimuth / DEGREE).toFixed(2)}°`);
console.log(`Bonn in ECEF: ${geodeticToEcef([...bonn, 112]).map((x) => x.toFixed(3)).join(", ")} m`);
