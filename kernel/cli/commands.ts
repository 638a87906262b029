// The command line's surface. A command's code is loaded only when it runs.

export interface Option {
  /** The word that stands for its value in the help. A switch has none. */
  readonly value?: string;
  readonly repeats?: boolean;
  readonly required?: boolean;
  readonly does: string;
}

export interface Arguments {
  readonly operands: string[];
  /** The values given for each option; an empty string for a switch. */
  readonly options: Map<string, string[]>;
}

/** Does a command's work and gives the exit status. */
export type Action = (args: Arguments) => Promise<number>;

export interface Command {
  /** One word each: `FILE` is needed, `FILE…` may be repeated, and `[FILE…]` may also be left out. */
  readonly operands: readonly string[];
  readonly does: string;
  readonly options?: Readonly<Record<string, Option>>;
  /** Whether all its arguments are meant for another program. */
  readonly passesOn?: boolean;
  load(): Promise<Action>;
}

const RUN_OPTIONS: Record<string, Option> = {
  "param": { value: "NAME=VALUE", repeats: true, does: "overrides a `param`; a string needs no quotes" },
  "out": { value: "FILE", repeats: true, does: "writes an executed .ipynb or a standalone .html" },
  "hide-code": { does: "leaves the code out of an .html report" },
};
const JOBS: Option = { value: "N", does: "how many to run at once (default: one for each core)" };

export const COMMANDS: ReadonlyMap<string, Command> = new Map(Object.entries<Command>({
  run: {
    operands: ["FILE…"],
    does: "runs a script (.pel) or a notebook (.ipynb)",
    options: { ...RUN_OPTIONS, check: { does: "fails where the outputs stored in notebooks differ from fresh ones" } },
    load: async () => (await import("./run.ts")).run,
  },
  eval: {
    operands: ["SOURCE"],
    does: "runs the source and prints its values",
    options: RUN_OPTIONS,
    load: async () => (await import("./run.ts")).evaluate,
  },
  check: {
    operands: ["FILE…"],
    does: "finds mistakes without reading data or opening devices",
    load: async () => (await import("./check.ts")).check,
  },
  repl: {
    operands: [],
    does: "starts a prompt",
    load: async () => (await import("./repl.ts")).repl,
  },
  jupyter: {
    operands: ["[ARGUMENT…]"],
    does: "registers the kernel and starts Jupyter, which gets the arguments",
    passesOn: true,
    load: async () => (await import("./jupyter.ts")).jupyter,
  },
  install: {
    operands: [],
    does: "registers the Jupyter kernel for this user",
    options: { prefix: { value: "FOLDER", does: "registers it under FOLDER/share/jupyter instead" } },
    load: async () => (await import("./jupyter.ts")).install,
  },
  kernel: {
    operands: ["CONNECTION_FILE"],
    does: "is the kernel; Jupyter starts it",
    load: async () => (await import("./jupyter.ts")).kernel,
  },
  sweep: {
    operands: ["FILE"],
    does: "runs a script or notebook once for each row of a table",
    options: {
      params: { value: "CSV", required: true, does: "the table, with a column for each `param` to set" },
      out: { value: "FOLDER", required: true, does: "gets results.csv and each run's notebook" },
      collect: { value: "VALUES", repeats: true, does: "what to gather, such as 'drift, end: last(nav).pos'" },
      jobs: JOBS,
      timeout: { value: "SECONDS", does: "ends a run that takes longer" },
      slurm: { does: "hands the runs to Slurm as a job array" },
    },
    load: async () => (await import("./sweep.ts")).sweep,
  },
  assign: {
    operands: ["MASTER"],
    does: "makes the students' copy of a master notebook",
    options: {
      out: { value: "PATH", required: true, does: "the copy; with --students, a folder for the copies" },
      students: { value: "FILE", does: "a name on each line: each gets a copy with a `seed` of their own" },
    },
    load: async () => (await import("./course.ts")).assign,
  },
  grade: {
    operands: ["MASTER", "SUBMISSION…"],
    does: "marks notebooks, or folders of them, with the master's checks",
    options: {
      out: { value: "FOLDER", required: true, does: "gets marks.csv and a page of feedback for each student" },
      timeout: { value: "SECONDS", does: "the time that a submission may take (default: 60)" },
      memory: { value: "MB", does: "the memory that a submission may take (default: 2048)" },
      allow: { value: "FILE", repeats: true, does: "a file that submissions may read, besides those the master reads" },
      jobs: JOBS,
    },
    load: async () => (await import("./course.ts")).grade,
  },
  lsp: {
    operands: [],
    does: "is the language server; an editor starts it",
    options: { stdio: { does: "talks on standard input and output, as it does without this" } },
    load: async () => (await import("../lsp/server.ts")).serve,
  },
}));
