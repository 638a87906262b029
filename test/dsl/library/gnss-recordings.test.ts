import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test, type TestContext } from "vitest";
import { wantSets } from "../../../dsl/library/gnss/broadcast-value.ts";
import { wantObservations } from "../../../dsl/library/gnss/observations.ts";
import { distance, ESBC, observationsOf, recording, rnx2rtkp, skyOf } from "../../support/gnss.ts";
import { failure, run, valueOf } from "../../support/language.ts";
import { shared } from "../../support/outside.ts";

const inData = (context: TestContext, more = {}) => ({ folder: shared(context, "data/gnss"), ...more });
const setsOf = async (context: TestContext, source: string) =>
  wantSets.spec.take(await valueOf(`${source}.ephemerides`, inData(context)));

const ORBIT = "toe toc sqrt_a e i0 omega0 omega m0 delta_n omega_dot idot a_dot delta_n_dot cuc cus crc crs cic cis";
const WHOLE = `${ORBIT} af0 af1 af2 tgd health`;

/** Checks each of the answers against the decoded set of the same satellite and toe. */
function expectSets(decoded, answers, fields: string) {
  expect(answers.length).toBeGreaterThan(0);
  for (const answer of answers) {
    const set = decoded.find(({ sat, toe }) => sat === answer.sat && toe === answer.toe);
    expect(set?.problem, `${answer.sat} at ${answer.toe % 604800}`).toBe("");
    for (const field of fields.split(" ")) {
      // Files hold 12 digits.
      expect(Math.abs(set[field] - answer[field]), `${set.sat} ${field}`).toBeLessThanOrEqual(
        1e-11 * Math.abs(answer[field]),
      );
    }
  }
}

const only = (sets, message: string, systems = "G") =>
  sets.filter((set) => set.message === message && systems.includes(set.sat[0]));

test.for([
  ["ubx/f9p_20230919_mixed.ubx", "", "GJ"],
  ["ubx/coldstart_lnav.ubx.gz", "", "G"],
  ["ubx/sfrbx_l2c_l5.ubx.gz", "", "G"],
  ["rtcm3/msm7_20221213.rtcm3", ', near: utc("2020-01-01T00:00:00")', "G"],
  ["rtcm3/GMSD7_20121014.rtcm3", ', near: utc("2012-01-01T00:00:00")', "G"],
])("the ephemerides of %s equal convbin's", async ([log, near, systems], context) => {
  const decoded = await setsOf(context, `broadcast(read("${log}")${near})`);
  const answers = skyOf(context, log.replace(/\..*/, ".nav")).ephemerides;
  expectSets(only(decoded, "lnav", systems), only(answers, "lnav", systems), `${WHOLE} iode iodc`);
});

const hexRows = (name: string) =>
  `let rows = read("navbits/${name}", columns: ["week", "tow", "prn", "code", "bytes", "bits"])\n`;

test("LNAV and CNAV from hexadecimal text equal cssrlib's", async (context) => {
  const answers = skyOf(context, "navbits/233h_rnx.nav.gz").ephemerides;
  const legacy = await setsOf(
    context,
    `${
      hexRows("233h_gpslnav.txt.gz")
    }broadcast(unpack(hex(rows.bits), lnav_words), sat: rows.prn, near: utc("2025-01-01T00:00:00"))`,
  );
  const civil = await setsOf(context, `${hexRows("233h_gpscnav.txt.gz")}broadcast(unpack(hex(rows.bits), cnav))`);
  const heard = (decoded) => (answer) => decoded.some((set) => set.sat === answer.sat && set.toe === answer.toe);
  expectSets(legacy, only(answers, "lnav").filter(heard(legacy)), `${WHOLE} iode iodc accuracy`);
  expectSets(
    civil,
    only(answers, "cnav").filter(heard(civil)),
    `${WHOLE} top ura_ed ura_ned0 isc_l1ca isc_l2c isc_l5i isc_l5q`,
  );
  expect([legacy, civil].map((sets) => sets.filter(heard(answers)).length)).toEqual([legacy.length, civil.length]);
});

test("QZSS's CNAV-2 frames give the orbits of its CNAV records", async (context) => {
  const lines = new TextDecoder().decode(recording(context, "navbits/233h_qzscnav2.txt.gz")).trim().split("\n");
  const frames = lines.map((line) => {
    const [, tow, , , , symbols] = line.trim().split(/\s+/);
    const bits = BigInt(`0x1${symbols}`).toString(2).slice(1),
      toi = (Number(tow) % 7200 / 18).toString(2).padStart(9, "0");
    return BigInt(`0b1${toi}${bits.slice(52, 652)}${bits.slice(1252, 1526)}00000`).toString(16).slice(1);
  });
  const decoded = await setsOf(context, `broadcast(unpack(hex("${frames.join("")}"), cnav2))`);
  const answers = only(skyOf(context, "navbits/233h_rnx.nav.gz").ephemerides, "cnav", "J");
  expectSets(
    decoded,
    answers.filter(({ sat, toe }) => decoded.some((set) => set.sat === sat && set.toe === toe)),
    ORBIT,
  );
});

test("lone CNAV-2 subframes give GPS PRN 4's sets, almanac and Earth orientation", async (context) => {
  const lines = new TextDecoder().decode(recording(context, "navbits/cnav2_subframes.txt")).split("\n");
  const [second, third] = ["2", "3"].map((subframe) =>
    lines.map((line) => line.split(" ")).filter((parts) => parts[0] === "G" && parts[4] === subframe).map((parts) =>
      parts[7]
    ).join("")
  );
  await run(`
    let sky = broadcast(unpack(hex("${second}"), cnav2_subframe2), unpack(hex("${third}"), cnav2_subframe3), sat: "G04")
    assert first(sky.ephemerides).toe == gps(week: 2049, tow: 351000 s)
    assert first(sky.ephemerides).top == gps(week: 2049, tow: 321300 s)
    assert first(sky.almanac).message == "midi"
    assert first(sky.eop).dut1 ~ -0.14058 s within 0.5 ms  # the IERS's value for that day`);
});

test.for([
  ["ubx/f9p_20230919_mixed.ubx", ""],
  ["ubx/coldstart_lnav.ubx.gz", ""],
  ["rtcm3/msm7_20221213.rtcm3", ', near: utc("2020-01-01T00:00:00")'],
])("the observations of %s equal convbin's", async ([log, near], context) => {
  const ours = wantObservations.spec.take(await valueOf(`observations(read("${log}")${near})`, inData(context)));
  const theirs = observationsOf(context, log.replace(/\..*/, ".obs.gz"));
  const key = ({ t, sat, signal }, row: number) =>
    `${t[2 * row]}.${Math.round(t[2 * row + 1] / 1e3)} ${sat[row]} ${signal[row]}`;
  const rows = new Map(ours.sat.map((_, row) => [key(ours, row), row])), differences: string[] = [];
  theirs.sat.forEach((_, row) => {
    for (
      const [measure, tolerance] of [["pseudorange", 1e-3], ["phase", 1e-3], ["doppler", 1e-3], ["cn0", 0.25]] as const
    ) {
      const value = theirs[measure][row], own = ours[measure][rows.get(key(theirs, row))!];
      if (!Number.isNaN(value) && !(Math.abs(own - value) <= tolerance)) {
        differences.push(`${key(theirs, row)} ${measure} ${own} ${value}`);
      }
    }
  });
  expect(differences.slice(0, 5)).toEqual([]);
  expect(theirs.sat.length).toBeGreaterThan(2000);
});

test("an RTCM log needs a date, is followed through the week's end, and may stamp BeiDou with GPS time", async (context) => {
  const log = 'read("rtcm3/GMSD7_20121014.rtcm3")';
  expect(await failure(`observations(${log})`, inData(context))).toMatch(/near:/);
  const { notices } = await run(
    `let obs = observations(${log}, near: utc("2012-10-14T00:00:00"))
    assert (first(obs).t -> gps).week == 1709 and (last(obs).t -> gps).week == 1710
    assert count(summarize(obs, by: .t, n: count(.sat))) == 257`,
    inData(context),
  );
  expect(notices.join()).toMatch(/stamped with GPS time/);
});

test("real broadcasts break no rule, and their almanac, Earth orientation and times agree with the rest", (context) =>
  run(
    `let sky = broadcast(read("ubx/sfrbx_l2c_l5.ubx.gz"))
    let t = gps(week: 2414, tow: 596000 s)
    assert count(audit(sky)) == 0
    assert satellite(sky.almanac, "G30", t).pos ~ satellite(sky, "G30", t).pos within 2 km
    let civil = satellite(sky.ephemerides |> where(.message == "cnav"), "G30", t, elevation: 30 deg)
    assert civil.iaura ~ 1.63114 m within 0.01 mm
    let eop = sky.eop |> where(.sat == "G30")
    let now = broadcast_time({ utc: sky.utc, eop: eop }, t)
    assert now.ut1 ~ 77582.0399565 s within 0.1 us
    assert now.xp ~ 0.1497491 arcsec within 1e-7 arcsec
    assert now.yp ~ 0.4162323 arcsec within 1e-7 arcsec
    frame space = gcrs(eop: eop)
    assert (civil.pos at t -> space) ~ point(-23911998.680 m, 3424201.772 m, 11537077.451 m) in space within 5 cm`,
    inData(context),
  ));

test("precise orbits answer satellite() as broadcast ones do", (context) =>
  run(
    `let t = gps("2020-06-25T08:37:30")
    let precise = satellite(read("${ESBC.orbits}"), "E11", t)
    let sent = satellite(read("${ESBC.navigation}"), "E11", t)
    assert precise.pos ~ sent.pos within 1.5 m
    assert precise.vel ~ sent.vel within 1 mm/s
    assert precise.clock ~ sent.clock within 3 ns`,
    inData(context),
  ));

test("RTKLIB gets the same positions from UBX and from MACM converted to RINEX as from the originals", async (context) => {
  const out = mkdtempSync(join(tmpdir(), "pelorus-")), written = (name: string) => readFileSync(join(out, name));
  context.onTestFinished(() => rmSync(out, { recursive: true }));
  await run(
    `param out = ""
    let raw = read("ubx/f9p_20230919_mixed.ubx")
    write(observations(raw), "{out}/ubx.obs")
    write(broadcast(raw), "{out}/ubx.nav")
    let rows = read("${ESBC.twoHours}") |> where(.sat < "H" and .sat > "G" and .signal == "1C" and .phase > 0)
      |> select(signal: "gps_l1ca", tow: (.t -> gps).tow, sid: number(substring(.sat, 1)), cn0: round(.cn0), .phase, .pseudorange, rate: -.doppler, lock: 9 s)
    write(observations(unpack(pack(rows, macm), macm), near: gps("2020-06-24T00:00:00")), "{out}/macm.obs")`,
    inData(context, { params: { out } }),
  );
  const worst = (ours, theirs) => {
    expect(ours.length).toBe(theirs.length);
    return Math.max(...ours.map((position, i) => distance(position, theirs[i])));
  };
  const [obs, nav] = ["obs.gz", "nav"].map((kind) => recording(context, `ubx/f9p_20230919_mixed.${kind}`));
  expect(worst(rnx2rtkp(context, written("ubx.obs"), written("ubx.nav")), rnx2rtkp(context, obs, nav))).toBeLessThan(
    1e-3,
  );
  // MACM rounds a pseudorange to 1 cm.
  const orbits = recording(context, ESBC.navigation),
    original = rnx2rtkp(context, recording(context, ESBC.twoHours), orbits);
  expect(worst(rnx2rtkp(context, written("macm.obs"), orbits), original)).toBeLessThan(0.03);
});

test("a gzipped file that is cut off gives its whole epochs, and says where it ends", async (context) => {
  const folder = mkdtempSync(join(tmpdir(), "pelorus-"));
  context.onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(
    join(folder, "cut.crx.gz"),
    readFileSync(shared(context, `data/gnss/${ESBC.day}`)).subarray(0, 100_000),
  );
  const { shown, notices } = await run('read("cut.crx.gz")', { folder });
  const { pseudorange } = wantObservations.spec.take(shown[0]), whole = observationsOf(context, ESBC.twoHours);
  expect(pseudorange.length).toBeGreaterThan(9000);
  expect(pseudorange.join()).toBe(whole.pseudorange.subarray(0, pseudorange.length).join());
  expect(notices.join("\n")).toMatch(/gzip data is cut short[^]*its last whole epoch is 2020-06-25T00:/);
});
