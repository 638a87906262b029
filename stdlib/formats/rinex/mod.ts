/**
 * The Receiver Independent Exchange Format: versions 2, 3 and 4 and Hatanaka's compact form in, version 3.04 out.
 * @module
 */
export { rinexKind } from "./fields.ts";
export type { Station } from "./observation-header.ts";
export { readRinexNavigation } from "./read-navigation.ts";
export { readRinexObservations, type RinexObservations } from "./read-observations.ts";
export { writeRinexNavigation } from "./write-navigation.ts";
export { writeRinexObservations } from "./write-observations.ts";
