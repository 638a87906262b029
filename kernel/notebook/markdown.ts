// Markdown cells as HTML that needs no other file: formulas are typeset here, and pictures are embedded.
import { Buffer } from "node:buffer";
import { createRequire } from "node:module";
import { dirname, extname, join, resolve } from "node:path";
import katex from "katex";
import markdownIt, { type StateBlock, type StateInline } from "markdown-it";
import { escapeMarkup } from "../display/markup.ts";
import { type Cell, joinLines } from "./format.ts";
import { codeHtml } from "./page.ts";

const IMAGE_TYPES: Record<string, string> = {
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".gif": "image/gif",
  ".webp": "image/webp",
  ".svg": "image/svg+xml",
};

/** As in Pandoc, a single dollar must hug its formula, which leaves "$5 or $10" alone. */
const INLINE_FORMULA = /\$\$([^]+?)\$\$|\$(?!\s)((?:\\.|[^$\\])+)(?<!\s)\$(?!\d)/y;
const BLOCK_FORMULA = /^\s*(?:\$\$((?:(?!\$\$)[^])+)\$\$|(\\begin\{(\w+\*?)\}[^]*?\\end\{\3\}))[ \t]*(?=\n|$)/;
/** Tags that Markdown has no spelling for. All other HTML stays text. */
const HARMLESS_TAG = /<br ?\/?>|<\/?(?:sub|sup|kbd|details|summary|b|i)>|<!--[^]*?-->/y;

function typeset(formula: string, displayMode: boolean): string {
  return katex.renderToString(formula, { displayMode, throwOnError: false, strict: "ignore", maxSize: 50 });
}

/** A rule that turns what a pattern matches at the cursor into finished HTML. */
function inlineRule(pattern: RegExp, html: (match: RegExpExecArray) => string) {
  return (state: StateInline, silent: boolean): boolean => {
    pattern.lastIndex = state.pos;
    const match = pattern.exec(state.src);
    if (!match || pattern.lastIndex > state.posMax) return false;
    if (!silent) state.push("html_inline", "", 0).content = html(match);
    state.pos += match[0].length;
    return true;
  };
}

/** A formula on lines of its own, where a line that starts with `+` or `=` must not start a list or a heading. */
function blockFormula(state: StateBlock, start: number, end: number, silent: boolean): boolean {
  if (!"$\\".includes(state.src[state.bMarks[start] + state.tShift[start]])) return false;
  const match = BLOCK_FORMULA.exec(state.getLines(start, end, state.blkIndent, false));
  if (!match) return false;
  if (silent) return true;
  state.push("html_block", "", 0).content = typeset(match[1] ?? match[2], true) + "\n";
  state.line = start + match[0].split("\n").length;
  return true;
}

function embedded(address: string, cell: Cell, folder: string): string | undefined {
  if (address.startsWith("data:image/")) return address;
  try {
    const name = decodeURIComponent(address);
    if (name.startsWith("attachment:")) {
      const bundle = cell.attachments![name.slice("attachment:".length)];
      const [type, data] = Object.entries(bundle).find(([type]) => type.startsWith("image/"))!;
      const text = joinLines(data);
      return `data:${type};base64,${text.includes("<") ? Buffer.from(text).toString("base64") : text}`;
    }
    const type = IMAGE_TYPES[extname(name).toLowerCase()];
    return type && `data:${type};base64,${Deno.readFileSync(resolve(folder, name)).toBase64()}`;
  } catch {
    return undefined;
  }
}

const markdown = markdownIt({
  linkify: true,
  highlight: (code, language) => /^pel/.test(language) ? codeHtml(code) : "",
});
markdown.linkify.set({ fuzzyLink: false });
markdown.block.ruler.before("table", "formula", blockFormula, { alt: ["paragraph"] });
markdown.inline.ruler.before("escape", "formula", inlineRule(INLINE_FORMULA, ([, a, b]) => typeset(a ?? b, !!a)));
markdown.inline.ruler.before("escape", "tag", inlineRule(HARMLESS_TAG, ([tag]) => tag.startsWith("<!") ? "" : tag));
markdown.renderer.rules.image = (tokens, index, _options, env) => {
  const { cell, folder } = env as { cell: Cell; folder: string };
  const address = String(tokens[index].attrGet("src")), caption = escapeMarkup(tokens[index].content);
  const data = embedded(address, cell, folder);
  if (data) return `<img src="${escapeMarkup(data)}" alt="${caption}">`;
  return `<a href="${escapeMarkup(address)}">${caption || escapeMarkup(address)}</a>`;
};

/** In a table's row, the bars of a formula such as $|x|$ would split its cell. */
function withoutBars(row: string): string {
  const respelt = (formula: string): string => formula.replaceAll("\\|", "\\Vert{}").replaceAll("|", "\\vert{}");
  return row.replace(new RegExp(INLINE_FORMULA, "g"), respelt);
}

/** Pictures are found from `folder`. One that is on the network, or is missing, becomes a link. */
export function markdownHtml(cell: Cell, folder: string): string {
  return markdown.render(cell.source.replace(/^ *\|.*/gm, withoutBars), { cell, folder });
}

/** The classes whose presence shows that a page needs each of KaTeX's rarer fonts. */
const RARE_FONTS: Record<string, RegExp> = {
  AMS: /amsrm|mathbb|textbb/,
  Caligraphic: /mathcal/,
  Fraktur: /mathfrak|textfrak|boldfrak/,
  SansSerif: /mathsf|textsf|boldsf|itsf/,
  Script: /mathscr|textscr/,
  Typewriter: /mathtt|texttt/,
};

/** The style sheet for the formulas in some HTML, with its fonts inside. */
export function formulaStyle(html: string): string {
  if (!html.includes('class="katex')) return "";
  const folder = dirname(createRequire(import.meta.url).resolve("katex"));
  return Deno.readTextFileSync(join(folder, "katex.min.css")).replace(/@font-face\{[^}]*\}/g, (face) => {
    const [file, family] = face.match(/fonts\/KaTeX_(\w+)-\w+\.woff2/)!;
    if (RARE_FONTS[family]?.test(html) === false) return "";
    const font = Deno.readFileSync(join(folder, file)).toBase64();
    return face.replace(/src:[^}]*/, `src:url(data:font/woff2;base64,${font})`);
  });
}
