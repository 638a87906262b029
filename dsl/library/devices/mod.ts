import type { Area } from "../define.ts";
import { gpsd, mountpoints, ntrip, ports, replay, serial, tcp, udp } from "./open.ts";
import { receive, received } from "./receive.ts";
import { simulate } from "./simulate.ts";
import { close, forward, request, send } from "./talk.ts";

const area: Area = {
  title: "Devices",
  functions: [
    serial,
    ports,
    tcp,
    udp,
    gpsd,
    ntrip,
    mountpoints,
    replay,
    simulate,
    receive,
    received,
    send,
    request,
    forward,
    close,
  ],
};

export default area;
