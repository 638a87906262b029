import type { Area } from "../define.ts";
import { histogram } from "./histogram.ts";
import { overlay } from "./overlay.ts";
import { plot } from "./plot.ts";
import { skyplot } from "./skyplot.ts";

export default { title: "Plots", functions: [plot, overlay, histogram, skyplot] } satisfies Area;
