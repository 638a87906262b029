import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { frameSentence } from "../../../stdlib/formats/nmea/mod.ts";
import { expectClose } from "../../support/close.ts";
import { scratchFolder } from "../../support/devices.ts";
import { failure, rejection, run, valueOf } from "../../support/language.ts";
import { shared, tool } from "../../support/outside.ts";

const SENTENCES = [
  "GPGGA,120000.00,4807.0380000,N,01131.0000000,E,4,08,0.9,240.3,M,-34.1,M,,",
  "GPRMC,120000.00,A,4807.0380000,N,01131.0000000,E,36.0,90.0,010324,,,R",
  "PXYZ,kept",
  "GLGSV,1,1,02,70,40,083,46,71,12,300,",
  "GPGGA,120001.00,,,,,0,00,,,M,,M,,",
].map(frameSentence).join("");
const PATH = `let path = table(t: utc("2024-03-01T12:00:00") + range(3) * 1 s,
  pos: geodetic([-33, -33.0001, -33.0002] deg, -70 deg, [500, 501, 502] m))
`;
const text = (value: { data: Uint8Array[] }) => new TextDecoder().decode(value.data[0]);

test("a log is recognised, read with units, and written back as it was", async (context) => {
  const folder = scratchFolder(context);
  fs.writeFileSync(join(folder, "a.txt"), SENTENCES);
  await run(
    `let log = read("a.txt")
    assert log.type == ["GGA", "RMC", "XYZ", "GSV", "GGA"] and report(log).messages == 5
    assert log.rmc.speed ~ 36 kn within 1e-9 m/s
    assert log.rmc.date == utc("2024-03-01T00:00:00")
    assert log.gsv.satellites.el ~ [40, 12] deg within 1e-9 deg
    assert log.gsv.satellites.talker == "GL"
    let f = fixes(log)
    assert f.quality == ["rtk_fixed", "none"]
    assert first(f).pos ~ geodetic(48.1173 deg, 691 arcmin, 206.2 m) within 1 um
    write(log, "b.nmea")`,
    { folder },
  );
  expect(fs.readFileSync(join(folder, "b.nmea"), "utf8")).toBe(SENTENCES);
});

test("pack takes fields with units, and refuses wrong ones", async () => {
  expect(text(await valueOf(`pack({ hdt: { talker: "HE", heading: 0.25 rev } }, nmea)`))).toBe(
    frameSentence("HEHDT,90.0,T"),
  );
  expect(text(await valueOf(`pack({ gsa: { fix: 3, satellites: table(prn: [4, 5]) } }, nmea)`))).toContain(
    "GSA,,3,04,05,,",
  );
  expect(await failure("pack({ hdt: { heading: 90 } }, nmea)")).toMatch(/`hdt.heading` takes an angle/);
  expect(await failure("pack({ hdt: { haeding: 90 deg } }, nmea)")).toMatch(/did you mean `heading`/);
  expect(await rejection("fixes(table(x: [1, 2]))")).toMatch(/expected a log of NMEA or UBX/);
});

test("gpsd reads a packed trajectory as the same path", async (context) => {
  const input = text(await valueOf(`${PATH}pack(path, nmea)`));
  const last = execFileSync(tool(context, "gpsdecode"), { input, encoding: "utf8" }).trim().split("\n")
    .map((line) => JSON.parse(line)).findLast((report) => report.class === "TPV");
  expect(last).toMatchObject({ time: "2024-03-01T12:00:02.000Z", lat: -33.0002, lon: -70, altHAE: 502, track: 180 });
  expectClose(last.speed, 11.09, 0.005);
});

test("fixes from NAV-PVT agree with gpsd's on a cold start", async (context) => {
  const path = shared(context, "data/gnss/ubx/coldstart_lnav.ubx.gz");
  const reports = execFileSync("sh", ["-c", 'gzip -dc "$0" | "$1"', path, tool(context, "gpsdecode")], {
    encoding: "utf8",
    maxBuffer: 1e8,
  })
    .split("\n").filter((line) => line.includes('"TPV"')).map((line) => JSON.parse(line)).filter(({ mode }) =>
      mode === 3
    );
  const { fields, rows } = await valueOf(`fixes(read('${path}'))
    |> where(.quality != "none") |> select(.t, lat: .pos.lat, lon: .pos.lon, h: .pos.h, .msl, .speed)`);
  const column = (name: string) => fields.get(name).data;
  const rowAt = new Map(
    Array.from(
      { length: rows },
      (_, row) => [Math.round(column("t")[2 * row] - 37 + column("t")[2 * row + 1] / 1e9), row],
    ),
  );
  const latest = new Map(reports.map((report) => [Math.round(Date.parse(report.time) / 1000), report]));
  expect([rows, latest.size > 500]).toEqual([552, true]);
  for (const [second, { lat, lon, altHAE, altMSL }] of latest) {
    const [ourLat, ourLon, h, msl] = ["lat", "lon", "h", "msl"].map((name) => column(name)[rowAt.get(second)!]);
    // gpsd prints NAV-PVT's position, which is ours from NAV-HPPOSLLH rounded to 1e-7° and 1 mm.
    expectClose([ourLat * 180 / Math.PI, ourLon * 180 / Math.PI], [lat, lon], 0.51e-7);
    expectClose([h, msl], [altHAE, altMSL], 0.51e-3);
  }
});

test("NAV-HPPOSLLH alone gives fixes, dated by near", async () => {
  await run(`let bytes = pack({ nav_hpposllh: { position_invalid: false, tow: 475218 s,
      lon_coarse: 7 deg, lat_coarse: 50 deg, h_coarse: 100 m, msl_coarse: 53 m,
      lon_fine: 12e-9 deg, lat_fine: -34e-9 deg, h_fine: 0.5 mm, msl_fine: 0 m,
      sigma_horizontal: 14 mm, sigma_vertical: 20 mm } }, ubx)
    let fix = first(fixes(unpack(bytes, ubx), near: utc("2024-03-02T00:00:00")))
    assert fix.t == utc("2024-03-01T12:00:00") and fix.sigma_up == 20 mm
    assert fix.pos ~ geodetic(49.999999966 deg, 7.000000012 deg, 100.0005 m) within 1 um`);
});

test("a trajectory in a local frame is exported on WGS 84, and one in a turning frame is refused", async (context) => {
  const folder = scratchFolder(context);
  await run(
    `${PATH}frame pad = enu(first(path).pos)
    write(path -> pad, "a.geojson")
    write(path, "a.gpx")
    write(path.pos, "a.kml")`,
    { folder },
  );
  const read = (name: string) => fs.readFileSync(join(folder, name), "utf8");
  expect(JSON.parse(read("a.geojson")).features[0].geometry.coordinates[2]).toEqual([-70, -33.0002, 502]);
  const seaLevel = (await valueOf(`${PATH}first(path).pos.msl`)).data[0].toFixed(4);
  expect(read("a.gpx")).toContain(`<ele>${seaLevel}</ele><time>2024-03-01T12:00:00Z</time>`);
  expect(read("a.kml")).toContain(`-70.000000000,-33.000000000,${seaLevel}`);
  expect(await failure(`${PATH}write(path -> eci, "b.gpx")`, { folder })).toMatch(/not fixed to the Earth/);
});
