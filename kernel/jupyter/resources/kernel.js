// The classic Jupyter Notebook loads this file with the kernel. It teaches the cell editor Pelorus's colours and
// indentation. `pelorus install` fills in the rules from the TextMate grammar.
define(["base/js/namespace", "codemirror/lib/codemirror"], (Jupyter, CodeMirror) => {
  const rules = [/* rules */].map(({ style, source }) => ({ style, pattern: new RegExp(source, "uy") }));

  function token(stream, state) {
    for (const { style, pattern } of rules) {
      pattern.lastIndex = stream.pos;
      if (!pattern.test(stream.string)) continue;
      stream.pos = pattern.lastIndex;
      return style;
    }
    const char = stream.next();
    if ("([{".includes(char)) state.indents.push(stream.indentation());
    if (")]}".includes(char)) state.indents.pop();
    return null;
  }

  function indent({ indents }, textAfter) {
    if (indents.length === 0) return CodeMirror.Pass;
    return indents.at(-1) + (/^[)\]}]/.test(textAfter) ? 0 : 2);
  }

  function onload() {
    // The notebook fixes the size of the box round an SVG, which cuts off a wide plot in a narrow window.
    const style = document.head.appendChild(document.createElement("style"));
    style.textContent = ".output_svg > div { max-width: 100%; height: auto !important }";

    CodeMirror.defineMode("pelorus", () => ({
      startState: () => ({ indents: [] }),
      token,
      indent,
      electricInput: /^\s*[)\]}]$/,
      lineComment: "#",
    }));
    // The kernel names Python's mode, as the nearest that front ends without this file have. The notebook applies
    // that mode whenever it has loaded, which may be after this, so the step that applies it is replaced.
    const { notebook } = Jupyter;
    const applyMode = notebook._dispatch_mode.bind(notebook);
    Object.getPrototypeOf(notebook)._dispatch_mode = () => applyMode("pelorus", "pelorus");
    notebook._dispatch_mode();
  }

  return { onload };
});
