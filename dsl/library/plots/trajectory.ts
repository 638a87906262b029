// The usual pictures of positions, and of trajectories.
import { ecefToGeodetic } from "../../../stdlib/earth/geodetic.ts";
import { DEGREE } from "../../../stdlib/math/angle.ts";
import { compose, type Quat } from "../../../stdlib/math/quaternion.ts";
import { norm, type Vec3 } from "../../../stdlib/math/vector.ts";
import { UNMONITORED } from "../../../stdlib/monitor.ts";
import { mapRows, strided } from "../../runtime/broadcast.ts";
import { numbers } from "../../runtime/build.ts";
import { componentsOf } from "../../runtime/flatten.ts";
import type { Numbers, Table } from "../../runtime/value.ts";
import { type PointType, quantity, type RotationType, seriesOf } from "../../types/type.ts";
import { chartPanels, type Curve, curvesOf, markOf, type Style } from "./chart.ts";
import type { Mark, Panel } from "./figure.ts";
import { toGround } from "./ground.ts";
import { along, type Coordinates } from "./plot-value.ts";

/** A track that strays further than this from its start, in metres, is drawn on a map. */
const WIDEST_LOCAL_TRACK = 150_000;
const ENU_TO_NED: Quat = [0, Math.SQRT1_2, Math.SQRT1_2, 0];

/** The view from above, and the coordinate that it leaves out. */
export function trackOf(points: Numbers<PointType>, style: Style): { track: Panel; height: Curve } {
  const { frame } = points.type;
  if (frame?.traits.ellipsoid) return geodeticTrack(points, style);
  const components = componentsOf({ ...points, type: { ...points.type, form: undefined } })!;
  const [first, second, third] = components.map(([name, component]) => along(component, name));
  const [x, y] = frame?.traits.level === "ned" ? [second, first] : [first, second];
  const title = `${frame?.traits.level ? "Ground track" : "Path"}${frame?.name ? ` in ${frame}` : ""}`;
  const track = {
    title,
    x: x.axis,
    y: y.axis,
    equal: true,
    frame,
    color: style.coloring?.axis,
    marks: trackMarks(x, y, style),
  };
  const axis = { ...third.axis, reverse: third.axis.label === "down" };
  return { track, height: { ...third, axis, name: axis.label!, group: "", frame } };
}

function geodeticTrack(points: Numbers<PointType>, style: Style): { track: Panel; height: Curve } {
  const { frame } = points.type, ellipsoid = frame!.traits.ellipsoid;
  const context = { type: seriesOf(quantity("m", 3)), monitor: UNMONITORED };
  const { data } = mapRows(context, [points], (r: Vec3) => ecefToGeodetic(r, ellipsoid)) as Numbers;
  const [lat, lon] = [0, 1].map((part) => strided(data, 3, part).map((angle) => angle / DEGREE));
  const start = Math.max(lat.findIndex(Number.isFinite), 0), origin = [lon[start] ?? 0, lat[start] ?? 0] as const;
  const local = toGround({ x: lon, y: lat }, origin);
  const isFar = (offsets: ArrayLike<number>) =>
    (offsets as Float64Array).some((offset) => Math.abs(offset) > WIDEST_LOCAL_TRACK);
  const isMap = isFar(local.x) || isFar(local.y);
  const [x, y] = isMap
    ? [{ axis: {}, values: lon }, { axis: {}, values: lat }]
    : [["east", local.x] as const, ["north", local.y] as const].map(([label, values]) => ({
      axis: { label: `${label} of the start`, unit: "m" },
      values: values as Float64Array,
    }));
  const common = { title: "Ground track", frame, color: style.coloring?.axis, marks: trackMarks(x, y, style) };
  return {
    track: isMap ? { ...common, kind: "map" } : { ...common, x: x.axis, y: y.axis, equal: true, origin },
    height: { name: "ellipsoidal height", group: "", frame, axis: { unit: "m" }, values: strided(data, 3, 2) },
  };
}

/** The path, with a dot where it starts. */
function trackMarks(x: Coordinates, y: Coordinates, style: Style): Mark[] {
  const path = markOf(x, y, style), start = x.values.findIndex(Number.isFinite);
  if (path.kind !== "line" || path.color || start < 0) return [path];
  return [path, { kind: "dots", x: [x.values[start]], y: [y.values[start]] }];
}

/** The track, then height, velocity and attitude against `time`. */
export function trajectoryPanels(trajectory: Table, time: Coordinates, style: Style): Panel[] {
  const { track, height } = trackOf(trajectory.fields.get("pos") as Numbers<PointType>, style);
  const [velocity, attitude] = ["vel", "att"].map((name) => trajectory.fields.get(name));
  const titled = (title: string, curves: Curve[]) =>
    chartPanels(time, curves, curves.length > 1 ? { mark: style.mark } : style).map((panel) => ({ ...panel, title }));
  const panels = [track, ...titled(track.title!.startsWith("Ground") ? "Height" : "Out of the plane", [height])];
  if (velocity?.kind === "numbers" && velocity.type.kind === "quantity" && String(velocity.type.shape) === "3") {
    const type = { ...velocity.type, shape: [], frame: undefined, form: undefined };
    const speed = mapRows({ type, monitor: UNMONITORED }, [velocity], (v: Vec3) => norm(v));
    const components = curvesOf({ ...velocity, cov: undefined, time: undefined }, "velocity");
    panels.push(...titled("Velocity", components), ...titled("Speed", curvesOf(speed, "speed")));
  }
  if (attitude?.type.kind === "rotation") {
    const [roll, pitch, yaw] = attitudeCurves(attitude as Numbers<RotationType>);
    panels.push(...titled("Roll and pitch", [roll, pitch]), ...titled("Yaw", [yaw]));
  }
  return panels;
}

/** Against east, north and up, a level vehicle has a roll of 180°; people read attitude against north, east and down. */
function attitudeCurves({ type, data }: Numbers<RotationType>): Curve[] {
  const plain = numbers({ ...type, form: undefined }, data);
  if (type.frame?.traits.level !== "enu" || !type.from?.traits.isBody) return curvesOf(plain, "attitude");
  const inNed = mapRows({ type: plain.type, monitor: UNMONITORED }, [plain], (q: Quat) => compose(ENU_TO_NED, q));
  return curvesOf(inNed, "").map((curve) => ({
    ...curve,
    frame: undefined,
    group: curve.name === "yaw" ? "" : "from level",
    name: curve.name === "yaw" ? "yaw from north" : curve.name,
  }));
}
