import { afterAll, describe, expect, test } from "vitest";
import { render } from "../../../kernel/display/mod.ts";
import { failure, rejection, run, session, valueOf } from "../../support/language.ts";
import { python, ROOT, shared } from "../../support/outside.ts";

const folder = Deno.makeTempDirSync();
afterAll(() => Deno.removeSync(folder, { recursive: true }));
const here = { folder, host: { render } };
const save = (name, text) => Deno.writeTextFileSync(`${folder}/${name}`, text);
const load = (name) => Deno.readTextFileSync(`${folder}/${name}`);
const SAMPLES = `${ROOT}/test/stdlib/formats/samples`;

const TRACK = `
frame pad = enu(geodetic(32.4 deg, -106.4 deg, 1220 m))
let track = table(
  t: gps(["2020-01-01T00:00:18", "2020-01-01T00:00:19.000000001"]),
  pos: point([1, 30] m, [2, 40] m, 5 m) in pad,
  att: euler(roll: 1 deg, pitch: 2 deg, yaw: [30, 40] deg) in pad,
  speed: [36, 72] km/h,
  note: ["=1+1", "007"],
  ok: [true, false],
)`;

describe("read", () => {
  test("gives columns their units, in SI", async () => {
    save("a.csv", "Time (ms),lat [°],temp [°C],name\n1500,90,20,\n");
    const { fields } = await valueOf('read("a.csv")', here);
    expect([...fields].map(([name, { data }]) => [name, data[0]])).toEqual([["time", 1.5], ["lat", Math.PI / 2], [
      "temp",
      293.15,
    ], ["name", NaN]]);
  });

  test("keeps nanosecond stamps exact through a unit, a difference and a file", async () => {
    save("ns.csv", "a [ns],b\n1403715273262142977,1740240343434371301\n1403715273267142913,1740240343444435502\n");
    await run(
      `
      let log = read("ns.csv") |> select(.a, b: .b as ns)
      assert log.a[1] - log.a[0] ~ 4999936 ns within 0.001 ns
      assert log.b[1] - log.b[0] ~ 10064201 ns within 0.001 ns
      write(log, "ns2.csv")`,
      here,
    );
    expect(load("ns2.csv")).toBe(load("ns.csv").replace(",b", ",b [ns]"));
  });

  test("takes the options that settle a doubt", async () => {
    save("b.csv", "junk\n1,234;01/02/2024;-999;007\n");
    await run(
      `
      let row = first(read("b.csv", skip: 1, decimal: ",", dates: "dmy", missing: [-999], text: "id", columns: ["x [m]", "day", "y", "id"]))
      assert row.x == 1.234 m and row.day == "2024-02-01" and row.id == "007" and "{row.y}" == "missing"`,
      here,
    );
  });

  test("lets a later error name the file's line", async () => {
    save("c.csv", "# a log\nlat [deg]\n10\n\n20\n95\n");
    const error = await failure(
      'read("c.csv") |> where(.lat > 15 deg) |> select(pos: geodetic(.lat, 0 deg, 0 m))',
      here,
    );
    expect(error).toContain("c.csv, line 6");
  });

  test.for([
    ['read("faulty.csv")', /faulty\.csv, row 1 \(line 3\), column "x": "oops" is not a number/],
    ['read("faulti.csv")', /cannot read faulti\.csv: there is no such file[^]*did you mean `faulty\.csv`/],
    ['read(".")', /it is a folder/],
    ['read("empty.csv")', /empty\.csv: the file is empty/],
    ['read("noise.bin")', /neither text nor a known format/],
    ['read("faulty.csv", sheet: "A")', /`sheet:` does not apply to CSV/],
    [
      'write(table(x: [1]), "faulty.csv/x.csv")',
      /cannot write faulty\.csv\/x\.csv: a part of its path is not a folder/,
    ],
  ])("%s says what is wrong", async ([program, message]) => {
    save("faulty.csv", "t,x\n0,1.5\n1,oops\n2,1.7");
    save("empty.csv", "");
    save("noise.bin", "\x01\x02\x00\x03\x04\x05\x06");
    expect(await failure(program, here)).toMatch(message);
  });

  test.for([
    ['read("a.csv", decimals: ",")', /did you mean `decimal`/],
    ['write(table(x: [1]), "a.cvs")', /did you mean `\.csv`/],
    ['write(table(x: [1]), "a.png")', /holds a plot/],
    ['write(plot([1, 2]), "a.csv")', /\.svg or \.png/],
  ])(
    "%s is refused before it runs",
    async ([program, message]) => expect(await rejection(program, here)).toMatch(message),
  );

  test("gives a MAT-file's variables, and a workbook's sheet", async () => {
    await run(
      `
      let m = read("drive.mat")
      let imu = table(t: m.t as s, gyro: m.gyro as deg/s)
      assert m.fs == 100 and m.site.name == "Bonn" and last(imu).gyro ~ [7, 14, 0.5] deg/s within 1e-12 deg/s
      assert first(read("drive.xlsx")).speed ~ 10 m/s within 1e-12 m/s`,
      { folder: SAMPLES },
    );
  });

  test.for([
    ["euroc_imu0_data.csv", "t: .timestamp, v: [.w_rs_s_x, .w_rs_s_y, .w_rs_s_z]", 6000, "4999936 ns"],
    ["xsens_export.txt", "t: .Counter / 50 Hz, v: [.Gyr_X, .Gyr_Y, .Gyr_Z] as rad/s", 953, "20 ms"],
    ["xio_ngimu_sensors.csv", "t: .time, v: [.gyroscope_x, .gyroscope_y, .gyroscope_z]", 499, "0.020248413 s"],
    ["xio_fusion_sensor_data.csv", "t: .time, v: .accelerometer_x -> m/s^2", 13514, "0.010078907 s"],
    ["phyphox_Accelerometer.csv", "t: .time, v: [.x, .y, .z] -> g0", 480, "10.051 ms"],
    ["phyphox_Gyroscope.csv", "t: .time, v: [.x, .y, .z] -> deg/s", 479, "10.051 ms"],
    ["sensorlogger_Accelerometer.csv", "t: .time as ns, v: [.x, .y, .z] as m/s^2", 1693, "10064200 ns"],
    ["sensorlogger_Gyroscope.csv", "t: .time as ns, v: [.x, .y, .z] as rad/s", 1693, "10064200 ns"],
    ["phone_drive_1hz.csv", "t: .time, pos: geodetic(.latitude as deg, .longitude as deg, .altitude as m)", 587, "1 s"],
  ])("loads %s with one select", async ([file, columns, rows, step], context) => {
    await run(`
      let log = read("${shared(context, `data/imu/everyday/${file}`)}") |> select(${columns})
      assert count(log) == ${rows}
      assert log.t[1] - log.t[0] ~ ${step} within 0.1 ns`);
  });
});

describe("write", () => {
  test("spreads points and rotations over columns, in their own units", async () => {
    await run(`${TRACK}\nwrite(track |> select(.t, .pos, .speed, .note, .ok), "new/track.csv")`, here);
    expect(load("new/track.csv")).toBe(
      "t,pos_east [m],pos_north [m],pos_up [m],speed [km/h],note [text],ok\n" +
        "2020-01-01T00:00:18 GPS,1,2,5,36,'=1+1,true\n2020-01-01T00:00:19.000000001 GPS,30,40,5,72,007,false\n",
    );
  });

  test.for(["csv", "csv.gz", "tsv", "json", "jsonl", "parquet"])(
    "to .%s reads back with units and time scales",
    async (extension) => {
      await run(
        `${TRACK}
      write(track, "track.${extension}")
      let again = read("track.${extension}")
      assert again.t == track.t and again.speed == track.speed and again.note == track.note and again.ok == track.ok`,
        here,
      );
    },
  );

  test("gives coordinates as they were typed, without the noise of conversion", async () => {
    await run(
      'write({ p: geodetic(50.7275 deg, 7.0865 deg, 112 m), r: euler(roll: -1.5 deg, yaw: 92 deg) }, "g.csv")',
      here,
    );
    expect(load("g.csv").split("\n")[1]).toBe("50.7275,7.0865,112,-1.5,0,92");
  });

  test.for(["csv", "json", "jsonl"])(
    "to .%s matches its stored sample, which still reads",
    async (extension) => {
      const stored = `${import.meta.dirname}/samples/track.${extension}`;
      await run(
        `${TRACK}
      write(track, "sample.${extension}")
      assert read("${stored}").t == track.t`,
        here,
      );
      expect(Deno.readFileSync(`${folder}/sample.${extension}`)).toEqual(Deno.readFileSync(stored));
    },
  );

  test("of a long table leaves the table as it was", async () => {
    await run(
      `
      let n = range(300_000)
      let long = table(n: n, again: n, p: (point(n * 1 m, 0 m, 0 m) in ecef) at 5 s)
      write(long, "long.csv")
      let back = read("long.csv")
      assert back.n == long.n and back.again == n and back.p_t == 5 s`,
      here,
    );
  });

  test("gives pandas the same doubles", async (context) => {
    await run('write(table(x: [0.1, 1 / 3, -2e-9, 6378137.001, missing] m, n: [1, 2, 3, 4, 5]), "p.csv")', here);
    const code =
      'import pandas\nresult = pandas.read_csv(data, float_precision="round_trip")["x [m]"].dropna().tolist()';
    expect(python(context, ["pandas"], code, `${folder}/p.csv`)).toEqual([0.1, 1 / 3, -2e-9, 6378137.001]);
  });

  test("that is interrupted leaves the old file", async () => {
    save("old.csv", "good");

    const isWriting = () => [...Deno.readDirSync(folder)].some(({ name }) => name.endsWith(".partial"));
    const { status } = await session({ folder, host: { interrupted: isWriting } }).cell(
      'write(table(x: [1, 2]), "old.csv")',
    );
    expect([status, load("old.csv"), isWriting()]).toEqual(["interrupted", "good", false]);
  });

  test("draws a small plot as its stored sample", async () => {
    await run('write(plot(table(t: [0, 1, 2] s, h: [0, 4, 7] m), title: "Climb"), "climb.svg")', here);
    await expect(load("climb.svg")).toMatchFileSnapshot("samples/climb.svg");
  });

  test("saves a plot as SVG and PNG", async () => {
    await run('let p = plot([1, 3, 2] m)\nwrite(p, "p.svg")\nwrite(p, "p.PNG")', here);
    expect([load("p.svg").slice(0, 4), load("p.PNG").slice(1, 4)]).toEqual(["<svg", "PNG"]);
  });
});

describe("Parquet keeps frames", () => {
  test("that the session has", async () => {
    await run(
      `${TRACK}
      write(track |> derive(place: .pos -> geodetic, v: [1, 2, 3] m/s in ned), "f.parquet")
      let again = read("f.parquet")
      assert again.pos ~ track.pos within 0 m
      assert again.att ~ track.att within 1e-14 deg
      assert again.v ~ [1, 2, 3] m/s in ned within 0 m/s
      assert "{first(again).place}" == "{first(track).pos -> geodetic}"`,
      here,
    );
  });

  test("with their place, apart from another session's frame of the same name", async () => {
    await run(`${TRACK}\nwrite(track, "g.parquet")`, here);
    const elsewhere = 'frame pad = enu(geodetic(0 deg, 0 deg, 0 m))\nlet p = first(read("g.parquet")).pos\n';
    await run(`${elsewhere}assert (p -> ecef) ~ geodetic(32.4 deg, -106.4 deg, 1220 m) within 6 m`, here);
    expect(await failure(`${elsewhere}p - (point(0 m, 0 m, 0 m) in pad)`, here)).toContain("pad of g.parquet");
  });

  test("in a stored sample", async () => {
    await run(`${TRACK}
      let stored = read("${import.meta.dirname}/samples/track.parquet")
      assert stored.t == track.t and stored.note == track.note
      assert stored.pos ~ track.pos within 1 nm
      assert stored.att ~ track.att within 1e-12 deg`);
  });

  test("and covariances", async () => {
    await run(
      `${TRACK}
      write(track |> select(pos: uncertain(.pos, sigma: { east: 1 m, north: 2 m, up: 3 m })), "u.parquet")
      assert first(read("u.parquet")).pos.sigma.north ~ 2 m within 1 nm`,
      here,
    );
  });
});
