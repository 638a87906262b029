import type { DateOrder } from "./dates.ts";
import type { UnitTest } from "./header.ts";

/** What settles a doubt about a table in a file. All of it is optional: the file's content decides the rest. */
export interface TableOptions {
  /** Headings, in place of the file's own or for a file without any. */
  columns?: readonly string[];
  /** One character. A space stands for any run of spaces and tabs. */
  separator?: string;
  decimal?: "." | ",";
  dates?: DateOrder;
  /** Such as "windows-1251". By default a byte-order mark decides, then UTF-8, then Windows-1252. */
  encoding?: string;
  /** Lines to pass over at the top. */
  skip?: number;
  /** Cells that mean "no value", besides the usual ones. */
  missing?: readonly string[];
  /** The names of columns to keep as text. */
  text?: readonly string[];
  /** In a workbook, the name of the sheet. By default the first. */
  sheet?: string;
  /** Which units the caller knows. By default, any in square brackets or parentheses. */
  isUnit?: UnitTest;
}
