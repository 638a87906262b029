import { expect, onTestFinished, test, vi } from "vitest";
import { Publisher } from "../../../kernel/jupyter/publisher.ts";

function publisher() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const sent: unknown[][] = [];
  const publish = (type: string, content) => sent.push([type, content.text ?? content.data["text/plain"]]);
  return { sent, cell: new Publisher({ type: "execute_request", content: {}, reply() {}, publish }, 1) };
}

test("lines are batched, without changing their order among notices", () => {
  const { sent, cell } = publisher();
  for (const [kind, text] of [["print", "a"], ["print", "b"], ["notice", "c"], ["print", "d"]] as const) {
    cell.publish({ kind, text });
  }
  vi.advanceTimersByTime(100);
  expect(sent).toEqual([["stream", "a\nb\n"], ["stream", "notice: c\n"], ["stream", "d\n"]]);
});

test("only a slow cell gets a progress bar, which is emptied at its end", () => {
  const { sent, cell } = publisher();
  for (const fraction of [0.1, 0.5, 0.9]) {
    cell.publish({ kind: "progress", fraction });
    vi.advanceTimersByTime(3000);
  }
  cell.finish();
  expect(sent).toEqual([["display_data", "50 %"], ["update_display_data", "90 %"], ["update_display_data", undefined]]);
});
