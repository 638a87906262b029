// The `decode` declaration.
import { encode } from "../../compile/decode/encoder.ts";
import { BlockFramer } from "../../compile/decode/framer.ts";
import type { Block, Layout } from "../../compile/decode/layout.ts";
import { resolveLayout } from "../../compile/decode/resolve.ts";
import { type Diagnostic, diagnosticAt, textOf } from "../../diagnostic.ts";
import { type Table, text, type Value } from "../../runtime/value.ts";
import type { StatementOf } from "../../syntax/tree.ts";
import { UNKNOWN } from "../../types/type.ts";
import type { CheckContext, Declaration, LibraryView } from "../define.ts";
import { type FileContext, MESSAGE_FORMAT, type MessageFormat } from "../format.ts";
import { batchesOf } from "./packing.ts";
import { withReport } from "./report.ts";
import { ScanningDecoder } from "./scanning.ts";
import { type BlockInfo, blockInfoOf, ContextSurroundings, raise } from "./surroundings.ts";
import { tableType, tableValue } from "./tables.ts";

/** `carried` gives columns to add to the messages, once it is known how many there are. */
export function blockDecoder(
  layout: Layout,
  context: Pick<FileContext, "name" | "monitor">,
  carried?: () => ReadonlyMap<string, Value>,
): ScanningDecoder {
  const framer = new BlockFramer(layout);
  const table = (): Table => tableValue(layout.root, framer.rows(), carried?.());
  return new ScanningDecoder(framer.framers, table, context, [...layout.tallies.keys()]);
}

/** The layout of a block of the prelude. */
export function builtIn(name: string, library: LibraryView): Layout {
  return blockInfoOf(library.value(name)!.type)!.layout;
}

function formatOf(layout: Layout): MessageFormat {
  return {
    name: layout.name,
    decoder: (context) => blockDecoder(layout, context),
    encode(rows, { monitor }): Uint8Array {
      const parts = batchesOf(rows, layout).map((batch) => encode(layout, batch, monitor));
      const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
      parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
      return bytes;
    },
  };
}

function infoOf(
  { name, body, span }: StatementOf<"decode">,
  context: CheckContext,
  report: (fault: Diagnostic) => void,
): BlockInfo | undefined {
  const block: Block = { name: name.text, body, text: textOf(span), surroundings: new ContextSurroundings(context) };
  const layout = resolveLayout(block, report);
  return layout && { block, layout, result: withReport(tableType(layout.root), layout.tallies.keys()) };
}

export const decode: Declaration<"decode"> = {
  check(statement, context) {
    const info = infoOf(statement, context, (diagnostic) => context.report(diagnostic));
    return info ? MESSAGE_FORMAT.typeWith(info) : UNKNOWN;
  },
  run(statement, _type, context) {
    const info = infoOf(statement, context, raise) ??
      raise(diagnosticAt(statement.name.span, "this block needs a number that is not known"));
    const format = MESSAGE_FORMAT.value(formatOf(info.layout), { info });
    const view = (): Value => text(info.layout.blocks.map((block) => block.text).join("\n\n"));
    return { ...format, type: { ...format.type, role: { name: format.type.name, view } } };
  },
};
