// What reports and feedback share: a page that stands alone, and coloured code.
import { escapeMarkup } from "../display/markup.ts";
import { colourCode } from "../editors/colours.ts";

/** The browser itself then refuses scripts, and any request to the network. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:";

export function page(title: string, body: string, extraStyle = ""): string {
  return `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${escapeMarkup(title)}</title>
<style>
${extraStyle}
${Deno.readTextFileSync(new URL("./page.css", import.meta.url))}</style>
</head>
<body>
${body}
</body>
</html>
`;
}

export function codeHtml(code: string): string {
  return [...colourCode(code)].map(({ text, style }) => {
    const isPlain = style === undefined || style === "variable" || style === "operator";
    return isPlain ? escapeMarkup(text) : `<span class="code-${style}">${escapeMarkup(text)}</span>`;
  }).join("");
}

export function preformatted(className: string, text: string): string {
  return `<pre class="${className}">${escapeMarkup(text.trimEnd())}</pre>`;
}
