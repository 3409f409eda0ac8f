// The Help dialog: the keys, how to type the symbols, and the pages of the manual.

import { code, element, fill, showDialog, table } from "./dom.js";

const KEYS = [
  ["Tab, Shift-Tab", "indent, and take an indent back; Escape and then Tab leaves the editor"],
  ["Ctrl-/", "comment lines out, or back in"],
  ["Ctrl-Z", "undo, also an example or a translation"],
  ["←, →, ↓, Home, End", "move through the steps; ↓ steps over a call"],
];

const SPELLINGS = [
  ["⊢", "|-"],
  ["→", "->"],
  ["⟶", "-->"],
  ["⇒", "=>"],
  ["⇓", "==>"],
  ["↦", "|->"],
  ["λ", "\\"],
  ["Λ", "/\\"],
  ["∀", "forall"],
  ["Γ", "Gamma"],
  ["τ", "tau"],
  ["≠", "!="],
  ["∈", "in"],
  ["∉", "notin"],
  ["∅", "{}"],
  ["□", "[.]"],
];

/** The server and `examples/web/build` put these pages beside this one. */
const MANUAL = [
  ["playground.md", "This page"],
  ["errors.md", "Errors and their codes"],
  ["verify.md", "Writing a derivation"],
  ["language-files.md", "Changing a language"],
  ["calculi.md", "Writing a calculus"],
];

export function showHelp() {
  const reading = element("pre");
  const links = MANUAL.map(([href, title]) => {
    const link = Object.assign(element("a", title), { href });
    // Many file hosts would have the browser save a Markdown file, and not show it.
    link.onclick = async (event) => {
      event.preventDefault();
      const found = await fetch(href).catch(() => null);
      fill(reading, [found?.ok ? await found.text() : `${href} could not be fetched.`]);
      reading.scrollIntoView();
    };
    return element("li", link);
  });
  const spellings = SPELLINGS.map(([symbol, typed]) => element("li", code(`${symbol}  ${typed}`)));
  showDialog(
    "Help",
    element("h3", "The manual"),
    element("ul.inline", ...links),
    element("h3", "Symbols, and how to type them"),
    element("ul.spellings", ...spellings),
    element("h3", "Keys"),
    table(KEYS),
    reading,
  );
}
