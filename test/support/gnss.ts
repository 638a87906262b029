// Made-up navigation messages, recordings read in place, and RTKLIB as a peer.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import type { TestContext } from "vitest";
import { readRinexNavigation, readRinexObservations } from "../../stdlib/formats/rinex/mod.ts";
import { checkSets, gatherMessages, type NavigationMessage } from "../../stdlib/gnss/mod.ts";
import { shared, tool } from "./outside.ts";

export const WEEK = 604800, HOUR = 3600;
/** The week of the made-up messages. */
export const W = 2300;
export const at = (tow: number, week = W) => week * WEEK + tow;

export function listening() {
  const notices: string[] = [];
  return { notices, notice: (text: string) => void notices.push(text), progress() {} };
}

export function recording(context: TestContext, path: string): Uint8Array {
  const bytes = readFileSync(shared(context, `data/gnss/${path}`));
  return path.endsWith(".gz") ? gunzipSync(bytes) : bytes;
}

export const observationsOf = (context: TestContext, path: string) =>
  readRinexObservations(recording(context, path)).observations;

export function skyOf(context: TestContext, path: string) {
  const sky = readRinexNavigation(recording(context, path));
  checkSets(sky);
  return sky;
}

export const ESBC = {
  day: "rinex/esbc/ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz",
  twoHours: "rinex/esbc/ESBC00DNK_R_20201770000_02H_30S_MO.rnx.gz",
  navigation: "rinex/esbc/ESBC00DNK_R_20201770000_01D_MN.rnx.gz",
  orbits: "rinex/esbc/GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz",
  antenna: [3582104.887, 532590.196, 5232755.317],
};

export const rms = (values: number[]) => Math.sqrt(values.reduce((sum, x) => sum + x * x, 0) / values.length);
export const distance = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

/** RTKLIB's single-point positions. `systems` is its mask: 1 GPS, 4 GLONASS, 8 Galileo, 32 BeiDou. */
export function rnx2rtkp(context: TestContext, obs: string | Uint8Array, nav: string | Uint8Array, systems = 1) {
  const program = tool(context, "rnx2rtkp"), folder = mkdtempSync(join(tmpdir(), "pelorus-"));
  try {
    const settings = `pos1-posmode=single\npos1-elmask=15\npos1-ionoopt=brdc\npos1-tropopt=saas\n` +
      `pos1-navsys=${systems}\nout-solformat=xyz\n`;
    for (const [name, content] of Object.entries({ "a.obs": obs, "a.nav": nav, "a.conf": settings })) {
      writeFileSync(join(folder, name), content);
    }
    execFileSync(program, ["-k", "a.conf", "-o", "a.pos", "a.obs", "a.nav"], { cwd: folder, stdio: "ignore" });
    const lines = readFileSync(join(folder, "a.pos"), "utf8").split("\n").filter((line) => /^\d/.test(line));
    return lines.map((line) => line.split(/ +/).slice(2, 5).map(Number));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

type Fields = Record<string, number>;

const SHAPE = { e: 0.01, i0: 0.96, omega0: 1, omega: 0.5, idot: 0, cuc: 0, cus: 0, crc: 0, crs: 0, cic: 0, cis: 0 };
const CLOCK = { af0: 1e-4, af1: 1e-11, af2: 0 };
const meanAnomaly = (toe: number) => 0.3 + Math.sqrt(3.986005e14 / 5153.6 ** 6) * toe;

export function message(kind: string, tow: number, fields: Fields, packets: Fields[] = [], sat = "G05") {
  return { sat, kind, tow, fields: { tow, alert: 0, ...fields }, packets } as NavigationMessage;
}

/** Subframes 1 to 3, the first ending at `tow`. A change goes to the subframes that have the field. */
export function lnavSet(tow: number, toe: number, iodc: number, changes: Fields = {}, sat = "G05") {
  const { e, i0, omega0, omega, idot, cuc, cus, crc, crs, cic, cis } = SHAPE, iode = iodc % 256;
  const parts: Fields[] = [
    { week: W % 1024, l2_code: 1, ura: 0, health: 0, iodc, l2p_data_off: 0, tgd: 5e-9, toc: toe, ...CLOCK },
    { iode, crs, delta_n: 0, m0: meanAnomaly(toe), cuc, e, cus, sqrt_a: 5153.6, toe, fit_extended: 0 },
    { cic, omega0, cis, i0, crc, omega, omega_dot: 0, iode, idot },
  ];
  return parts.map((part, i) =>
    message(
      "lnav",
      (tow + 6 * i) % WEEK,
      changed({ ...part, subframe: i + 1, integrity: 0, alert: 0 }, changes),
      [],
      sat,
    )
  );
}

function changed(fields: Fields, changes: Fields): Fields {
  return { ...fields, ...Object.fromEntries(Object.entries(changes).filter(([name]) => name in fields)) };
}

export const KLOBUCHAR = { alpha0: 1e-8, alpha1: 0, alpha2: 0, alpha3: 0, beta0: 9e4, beta1: 0, beta2: 0, beta3: 0 };

export function cnavClock(toc: number, top: number): Fields {
  return { top, toc, ura_ned0: -2, ura_ned1: 3, ura_ned2: 7, ...CLOCK };
}

/** Types 10, 11 and 30. */
export function cnavSet(tow: number, toe: number, top: number, changes: Fields = {}) {
  const { e, omega, ...plane } = SHAPE, motion = { delta_a: 100, a_dot: 0, delta_n: 0, delta_n_dot: 0, m0: 0.3 };
  const delays = { tgd: 4e-9, isc_l1ca: -1e-9, isc_l2c: -3e-9, isc_l5i: 2e-9, isc_l5q: 3e-9 };
  const parts: Fields[] = [
    { type: 10, week: W, health: 0, top, ura_ed: -3, toe, ...motion, e, omega, integrity: 0 },
    { type: 11, toe, ...plane, delta_omega_dot: 0 },
    { type: 30, ...cnavClock(toe, top), ...delays, ...KLOBUCHAR, week_op: W % 256 },
  ];
  return parts.map((part, i) => message("cnav", (tow + 6 * i) % WEEK, changed({ ...part, alert: 0 }, changes)));
}

export const gather = (...messages: (NavigationMessage | NavigationMessage[])[]) =>
  gatherMessages(messages.flat(), { near: at(0) });
