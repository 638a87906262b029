import type { Area } from "../define.ts";
import { fixes } from "./fixes.ts";
import { nmea, NMEA_FILE } from "./nmea.ts";
import { TRACK_FORMATS } from "./tracks.ts";

const area: Area = {
  title: "Receiver logs",
  functions: [fixes],
  constants: [nmea],
  formats: [NMEA_FILE, ...TRACK_FORMATS],
};

export default area;
