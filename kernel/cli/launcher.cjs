#!/usr/bin/env node
// The `pelorus` command that npm installs. It needs only Node, and starts the Deno that came as a dependency.
const { spawn } = require("node:child_process");
const { createHash } = require("node:crypto");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const process = require("node:process");

const PACKAGE = path.resolve(__dirname, "../..");
const SOURCES = ["kernel", "dsl", "stdlib", "package.json", "deno.json"];

function cacheFolder() {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return path.join(XDG_CACHE_HOME || LOCALAPPDATA || path.join(os.homedir(), ".cache"), "pelorus");
}

/** Deno runs no TypeScript from under node_modules, so the sources are copied out, once for each installation. */
function runnableSources() {
  if (!PACKAGE.split(path.sep).includes("node_modules")) return PACKAGE;
  const place = path.join(cacheFolder(), createHash("sha256").update(PACKAGE).digest("hex").slice(0, 16));
  const copy = path.join(place, String(Math.round(fs.statSync(path.join(PACKAGE, "package.json")).ctimeMs)));
  if (fs.existsSync(copy)) return copy;

  fs.mkdirSync(place, { recursive: true });
  const draft = fs.mkdtempSync(path.join(place, "draft-"));
  for (const name of SOURCES) fs.cpSync(path.join(PACKAGE, name), path.join(draft, name), { recursive: true });
  linkDependencies(path.join(draft, "node_modules"));
  try {
    fs.renameSync(draft, copy);
  } catch (error) {
    // Another first run may have been quicker.
    fs.rmSync(draft, { recursive: true });
    if (!fs.existsSync(copy)) throw error;
  }
  const older = fs.readdirSync(place).filter((name) => Number(name) < Number(path.basename(copy)));
  for (const name of older) fs.rmSync(path.join(place, name), { recursive: true, force: true });
  return copy;
}

/** One link for each dependency, since npm may have put some beside the package and others inside it. */
function linkDependencies(modules) {
  for (const name of Object.keys(require("../../package.json").dependencies)) {
    const target = module.paths.map((folder) => path.join(folder, name)).find((folder) => fs.existsSync(folder));
    if (!target) throw new Error(`the package ${name} is missing; install Pelorus again`);
    fs.mkdirSync(path.dirname(path.join(modules, name)), { recursive: true });
    fs.symlinkSync(target, path.join(modules, name), "junction");
  }
}

function fail(error) {
  console.error(`error: cannot start Pelorus: ${error.message.split("\n")[0]}`);
  process.exit(1);
}

function launch() {
  const root = runnableSources();
  const deno = require("deno/install_api.cjs").runInstall();
  const flags = ["run", "--quiet", "--no-lock", `--config=${path.join(root, "deno.json")}`, "-A"];
  const child = spawn(deno, [...flags, path.join(root, "kernel/cli/main.ts"), ...process.argv.slice(2)], {
    stdio: "inherit",
    env: { ...process.env, PELORUS_LAUNCHER: JSON.stringify([process.execPath, __filename]) },
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
  child.on("error", fail);
  child.on("exit", (code, signal) => process.exit(code ?? 128 + os.constants.signals[signal]));
}

try {
  launch();
} catch (error) {
  fail(error);
}
