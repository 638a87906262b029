// The numbers of each kind of ephemeris record, in file order. A name is a field of the ephemeris, or one that the
// reader and writer convert (capitalised here); "-" is spare or not kept.

const elements = (first: string, epoch: string): string =>
  `af0 af1 af2  ${first} crs delta_n m0  cuc e cus sqrt_a  ${epoch} cic omega0 cis  i0 crc omega omega_dot  idot`;

const CIVIL = `${elements("a_dot", "Top")} delta_n_dot ura_ned0 ura_ned1  ura_ed health tgd ura_ned2  ` +
  "isc_l1ca isc_l2c isc_l5i isc_l5q";
const GALILEO = `${elements("iode", "Toe")} Sources Week -  accuracy health tgd tgd2  Sent`;
const BEIDOU = `${elements("iode", "Toe")} - Week -  accuracy health tgd tgd2  Sent iodc`;
const BEIDOU_CIVIL = `${elements("a_dot", "Toe")} delta_n_dot - -  - - - -`;
const BEIDOU_CIVIL_1_2 = `${BEIDOU_CIVIL}  - - tgd tgd2  - health - iodc  Sent - - iode`;

const LAYOUTS: Readonly<Record<string, string>> = {
  lnav: `${elements("iode", "Toe")} l2_code Week l2p_data_off  accuracy health tgd iodc  Sent Fit`,
  cnav: `${CIVIL}  Sent WeekOp Flags`,
  cnav2: `${CIVIL}  isc_l1cd isc_l1cp - -  Sent WeekOp Flags`,
  inav: GALILEO,
  fnav: GALILEO,
  d1: BEIDOU,
  d2: BEIDOU,
  bcnav1: BEIDOU_CIVIL_1_2,
  bcnav2: BEIDOU_CIVIL_1_2,
  bcnav3: `${BEIDOU_CIVIL}  - health - tgd  Sent`,
  fdma: "af0 af1 Sent  x vx ax health  y vy ay channel  z vz az -",
  sbas: "af0 af1 Sent  x vx ax health  y vy ay accuracy  z vz az iode",
};

export function navigationLayout(message: string): string[] {
  return LAYOUTS[message].split(/ +/);
}

/** Last fields that a record may lack. */
export const OPTIONAL_FIELDS: ReadonlySet<string> = new Set(["Fit", "Flags"]);

/** The bits of the flags that version 4.02 adds to CNAV and CNAV-2 records. */
export const INTEGRITY_FLAG = 1, ALERT_FLAG = 4;

/** The fields that files hold in kilometres. */
export const IN_KILOMETRES: ReadonlySet<string> = new Set(["x", "y", "z", "vx", "vy", "vz", "ax", "ay", "az"]);

/** The bits of Galileo's "data sources" that say which message a record came from, and for which clock. */
export const FNAV_SOURCES = 0b01_0000_0010, INAV_SOURCES = 0b10_0000_0101;

/** Our names for the message types of version 4, by system. */
export const MESSAGE_TYPES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  G: { LNAV: "lnav", CNAV: "cnav", CNV2: "cnav2" },
  J: { LNAV: "lnav", CNAV: "cnav", CNV2: "cnav2" },
  E: { INAV: "inav", FNAV: "fnav" },
  C: { D1: "d1", D2: "d2", CNV1: "bcnav1", CNV2: "bcnav2", CNV3: "bcnav3" },
  R: { FDMA: "fdma" },
  I: { LNAV: "lnav" },
  S: { SBAS: "sbas" },
};

/** The labels of Klobuchar coefficients in a version 3 header, before their "A" or "B". */
export const IONOSPHERE_LABELS: Readonly<Record<string, string>> = { G: "GPS", J: "QZS", C: "BDS", I: "IRN" };
