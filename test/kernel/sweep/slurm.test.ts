import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, PELORUS } from "../../support/command.ts";
import { tool } from "../../support/outside.ts";

test("Slurm does the runs as a job array, and its refusal is passed on", (context) => {
  for (const name of ["slurmctld", "slurmd", "sbatch", "munged", "ip"]) tool(context, name);
  const folder = folderWith({
    "it's.pel": "param side = 1 m\nassert side > 0 m\nlet area = side^2",
    "runs.csv": "side [m]\n2\n-1\n3\n",
  });
  // Anyone but root needs a user namespace to make the others in.
  const unshare = [
    tool(context, "unshare"),
    ...Deno.uid() === 0 ? [] : ["--map-root-user"],
    "--net",
    "--uts",
    "--pid",
    "--kill-child",
  ];
  const twice = 'SBATCH_PARTITION=none "$@"; "$@"; echo "status $?"; scontrol show jobs';
  const sweep = [
    ...PELORUS,
    "sweep",
    "it's.pel",
    "--params",
    "runs.csv",
    "--out",
    "it's out",
    "--collect",
    "area",
    "--slurm",
  ];
  const { stdout, stderr } = folder.run([
    ...unshare,
    "sh",
    join(import.meta.dirname!, "cluster.sh"),
    "sh",
    "-c",
    twice,
    "sh",
    ...sweep,
  ]);

  expect(stderr).toMatch(/Slurm refused the job: .*partition/);
  expect(stdout).toMatch(/2 of 3 runs done.*\nstatus 1/);
  expect(stdout.match(/ArrayTaskId=\d/g)?.sort()).toEqual(["ArrayTaskId=0", "ArrayTaskId=1", "ArrayTaskId=2"]);
  expect(folder.read("it's out/results.csv")).toMatch(
    /^run,side \[m\],area \[m\^2\],ok,error\n1,2,4,true,\n2,-1,,false,.+\n3,3,9,true,\n$/,
  );
});
