import { expect, test } from "vitest";
import { CONSTELLATION } from "../../../../dsl/library/gnss/examples.ts";
import { rejection, run } from "../../../support/language.ts";
import { shared } from "../../../support/outside.ts";

const LOG = `
decode nest big_endian { sync 0xAA, id: u8, n: u8, cells: repeat n { m: u8, parts: repeat m { x: u8 } } }
let log = unpack(hex("AA 01 02 01 0A 02 0B 0C  AA 02 00  AA 03 01 01 0D"), nest)
`;

test("picked messages keep their child tables at every depth, and pack to their own bytes", () =>
  run(`${LOG}
    assert (log |> where(.id > 1)).cells.parts.x == [13]
    assert hex(pack(log |> where(.id > 1), nest)) == "AA 02 00 AA 03 01 01 0D"
    assert (log |> sort(.id, descending: true)).cells.parts.x == [13, 10, 11, 12]
    assert hex(pack(log |> derive(id: .id + 4) |> tail(2) |> head(1), nest)) == "AA 06 00"
    assert hex(pack(log[[2, 2]], nest)) == "AA 03 01 01 0D AA 03 01 01 0D"
    assert hex(pack([last(log), log[1]], nest)) == "AA 03 01 01 0D AA 02 00"
    assert first(log).cells.m == [1, 2]
    assert (log.cells |> where(.m == 2)).parts.x == [11, 12]
    assert count((log |> where(.id > 9)).cells.parts) == 0`));

test("the report stays with the whole log", async () => {
  expect(await rejection(`${LOG}report(head(log, 1))`)).toMatch(/with no report/);
});

test("picked sentences give fixes and satellites of their own", () =>
  run(`let log = unpack(pack([
      "GPGGA,120000,4807.038,N,01131.000,E,1,08,0.9,240.3,M,-34.1,M,,", "GPGSV,1,1,01,07,40,083,46",
      "GNGGA,120001,4807.038,N,01131.000,E,1,09,0.9,240.3,M,-34.1,M,,", "GLGSV,1,1,02,65,10,020,30,66,11,021,31",
    ], nmea), nmea)
    assert fixes(log |> where(.talker == "GN"), near: utc("2024-03-01T12:00")).satellites == [9]
    assert tail(log, 1).gsv.satellites.prn == [65, 66]
    assert (log.gsv |> where(.talker == "GP")).satellites.prn == [7]
    assert unpack(pack(head(log, 2), nmea), nmea).type == ["GGA", "GSV"]`));

test("part of a mixed log gives what that part of the file gives", (context) =>
  run(`let log = read('${shared(context, "data/gnss/ubx/f9p_20230919_mixed.ubx")}')
    let part = head(log, 1500)
    let again = unpack(pack(part.ubx, ubx), ubx)
    assert count(part.ubx) + count(part.nmea) == 1500
    assert count(part.rxm_rawx) > 10 and count(part.rxm_rawx) < 30
    assert observations(part).t == observations(again).t
    assert broadcast(tail(log, 9999)).ephemerides.m0 == broadcast(log).ephemerides.m0
    assert count(fixes(part)) == count(part.gga)
    assert count((log |> where(.protocol == "nmea")).rxm_rawx.obs) == 0`));

test("picked positions keep the satellites of their own epochs", () =>
  run(`${CONSTELLATION}
    let times = range(t, t + 30 s, 10 s)
    let fix = single_point(simulate_observations(table(t: times, pos: site), sets), sets)
    assert (fix |> where(.t > t + 5 s) |> head(1)).satellites.t ~ t + 10 s within 1 us
    assert first(visibility(sets, site, times)).satellites.t == t`));
