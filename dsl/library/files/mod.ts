import type { Area } from "../define.ts";
import { FORMATS } from "./formats.ts";
import { read } from "./read.ts";
import { write } from "./write.ts";

export default { title: "Files", functions: [read, write], formats: FORMATS } satisfies Area;
