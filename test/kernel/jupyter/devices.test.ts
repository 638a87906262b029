import fs from "node:fs";
import { expect, test } from "vitest";
import { ENDLESS, Folder, PELORUS } from "../../support/command.ts";
import { eventually, headings, plugIn } from "../../support/devices.ts";
import { needPython } from "../../support/outside.ts";
import { JupyterClient } from "./client.ts";

test("in Jupyter a port is drained while a cell computes, and a stopped receive keeps its rows", async (context) => {
  const python = needPython(context, "jupyter_client"), cable = await plugIn(context), folder = new Folder({});
  const env = { JUPYTER_DATA_DIR: folder.file("data") };
  folder.run([...PELORUS, "install"], { env });
  const jupyter = new JupyterClient(python, folder.path, env);
  context.onTestFinished(() => jupyter.close().then(() => folder.remove()));
  await jupyter.call("start", "tcp");
  const recorded = () => fs.readFileSync(folder.file("a.rec"), "latin1");
  expect((await jupyter.execute(`let rx = serial('${cable.path}', baud: 115200, record: "a.rec")`)).status).toBe("ok");

  const computing = await jupyter.submit(`print("started")\n${ENDLESS}`);
  await jupyter.call("wait_for", computing, "stream");
  cable.say(`${headings(0, 20_000)}end`);
  await eventually(() => recorded().includes("end"));
  await jupyter.call("interrupt");
  await jupyter.result(computing);

  const waiting = await jupyter.submit("let log = receive(rx, nmea, duration: 1 h)");
  await jupyter.call("wait_for", waiting, "update_display_data");
  await jupyter.call("interrupt");
  expect(await jupyter.result(waiting)).toMatchObject({ ename: "KeyboardInterrupt" });
  expect((await jupyter.execute("count(received(rx))")).texts).toEqual(["20000"]);

  await jupyter.ask("shutdown_request", { restart: false }, "control");
  await eventually(() => expect(recorded()).toContain("was closed"));
});
