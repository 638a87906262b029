// Jupyter Notebook in a real browser. With SCREENSHOTS set to a folder, it leaves pictures of each step there.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { chromium, type Page } from "playwright-core";
import { expect, onTestFinished, test, type TestContext } from "vitest";
import { ENDLESS, Folder, PELORUS } from "../../support/command.ts";
import { ROOT, tool } from "../../support/outside.ts";

const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

/** Starts the server as a user would, and gives the address of a shipped notebook in it. */
async function serve(context: TestContext, name: string): Promise<string> {
  tool(context, "jupyter-notebook");
  const folder = new Folder();
  cpSync(join(ROOT, "notebooks"), folder.path, { recursive: true });
  const homes = ["DATA", "CONFIG", "RUNTIME"].map((kind) => [`JUPYTER_${kind}_DIR`, folder.file(`.${kind}`)]);
  const options = ["--no-browser", "--ip=127.0.0.1", "--port=18888", ...Deno.uid() === 0 ? ["--allow-root"] : []];
  const server = spawn(PELORUS[0], [...PELORUS.slice(1), "jupyter", ...options], {
    cwd: folder.path,
    env: { ...Deno.env.toObject(), ...Object.fromEntries(homes) },
  });
  const exited = once(server, "exit");
  onTestFinished(async () => {
    server.kill();
    await exited;
    folder.remove();
  });
  let log = "";
  server.stderr.on("data", (chunk) => log += chunk);
  const address = /(http:\/\/127.0.0.1:\d+)\/(\?token=\w+)\s/;
  await expect.poll(() => log, { timeout: 60_000 }).toMatch(address);
  const [, origin, token] = log.match(address)!;
  return `${origin}/notebooks/${name}${token}`;
}

async function open(context: TestContext, address: string): Promise<Page> {
  const browser = await chromium.launch({ executablePath: tool(context, "chromium"), args: QUIET });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
  page.setDefaultTimeout(45_000);
  await page.goto(address);
  await untilIdle(page);
  return page;
}

async function untilIdle(page: Page): Promise<void> {
  await page.waitForFunction(
    "globalThis.Jupyter?.notebook?.kernel?.info_reply?.status && !Jupyter.notebook.kernel_busy",
  );
}

async function picture(page: Page, name: string): Promise<void> {
  const folder = Deno.env.get("SCREENSHOTS");
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`) });
}

/** Types into a new cell at the end, and gives that cell. */
async function typeCell(page: Page, text: string) {
  const index = await page.locator(".cell").count();
  await page.evaluate(`Jupyter.notebook.insert_cell_at_bottom("code"); Jupyter.notebook.select(${index})`);
  const cell = page.locator(".cell").nth(index);
  await cell.locator(".CodeMirror").click();
  await page.keyboard.insertText(text);
  return cell;
}

async function outputOf(page: Page, text: string): Promise<string> {
  const cell = await typeCell(page, text);
  await page.keyboard.press("Control+Enter");
  return cell.locator(".output_subarea").first().innerText();
}

test(
  "a shipped notebook runs, colours, completes, inspects, stops and restarts",
  { timeout: 300_000 },
  async (context) => {
    const page = await open(context, await serve(context, "first-drive.ipynb"));
    const intendedErrors = await page.locator(".output_error").count();
    await page.evaluate("Jupyter.notebook.clear_all_output()");
    await page.click("#celllink");
    await page.click("#run_all_cells");
    await page.waitForFunction('Jupyter.notebook.get_cells().every((cell) => cell.input_prompt_number !== "*")');
    await page.locator(".output_svg").first().scrollIntoViewIfNeeded();
    await picture(page, "run-all");
    expect(await page.locator(".output_error").count()).toBe(intendedErrors);
    await page.setViewportSize({ width: 800, height: 900 });
    await picture(page, "narrow");
    const cutOff = page.locator(".output_svg").evaluateAll((all) =>
      all.filter((box) => box.scrollWidth > box.clientWidth)
    );
    expect(await cutOff).toEqual([]);

    expect(await outputOf(page, "let climb = table(time: [1, 2] s, height: [3, 4] km, heading: [0, 9] deg)\nclimb"))
      .toContain("km");
    const typed = await typeCell(page, "climb |> where(.h");
    await page.keyboard.press("Tab");
    await page.waitForSelector("#complete option");
    expect((await page.locator("#complete option").allInnerTexts()).sort()).toEqual(["heading", "height"]);
    await picture(page, "complete");
    await page.keyboard.press("Escape");
    expect(await typed.locator(".cm-def").innerText()).toBe("where");

    await typeCell(page, "geodetic(");
    await page.keyboard.press("Shift+Tab");
    await expect.poll(() => page.locator("#tooltip").innerText(), { timeout: 30_000 }).toContain("geodetic(lat");
    await page.waitForTimeout(400);
    await picture(page, "inspect");
    await page.keyboard.press("Escape");

    const endless = await typeCell(page, `print("started")\n${ENDLESS}`);
    await page.keyboard.press("Control+Enter");
    await endless.locator(".output_stdout").waitFor();
    await page.click('button[data-jupyter-action="jupyter-notebook:interrupt-kernel"]');
    expect(await endless.locator(".output_error").innerText()).toContain("interrupted");
    expect(await outputOf(page, "last(climb).height")).toContain("4 km");

    await page.evaluate("Jupyter.notebook.restart_kernel({ confirm: false })");
    await untilIdle(page);
    expect(await outputOf(page, "let rate = 3 m/s + 1 deg # a mistake\nlast(climb).height")).toContain("`climb`");
    await picture(page, "error");
  },
);
