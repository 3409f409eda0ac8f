// The editor: a text area, with a copy behind it that is coloured as the library says.

import { button, byId, cut, element, fill } from "./dom.js";
import { editFor } from "./keys.js";
import { prose } from "./reports.js";
import { showTip } from "./tip.js";

/** @import {Analysis, Problem, Span} from "./api.js" */
/** @import {Child} from "./dom.js" */
/** @import {Edit} from "./keys.js" */

/**
 * For each offset in the UTF-8 bytes of `text`, the offset in its UTF-16 units.
 * @param {string} text
 * @returns {number[]}
 */
function unitOffsets(text) {
  const encoder = new TextEncoder();
  const offsets = [];
  // The library drops a byte-order mark before it counts.
  let unit = text.startsWith("\ufeff") ? 1 : 0;
  for (const character of text.slice(unit)) {
    offsets.push(...Array(encoder.encode(character).length).fill(unit));
    unit += character.length;
  }
  return [...offsets, unit];
}

export class Editor {
  #input;
  #mirror;
  #status;
  #comment = ["// ", ""];
  /** Whether Escape was the last key, so that Tab moves the focus. */
  #isLeaving = false;
  /** Whether the page is changing the text, and not the user. */
  #isQuiet = false;
  /** The text that is drawn, and the classes of each of its units and of the place after them. */
  #drawn = "";
  /** @type {string[]} */
  #classes = [""];
  /** @type {number[]} */
  #offsets = [];
  /** The rest is in units, and is empty while an analysis is awaited. */
  #partners = /** @type {Map<number, number>} */ (new Map());
  /** @type {(Span & {type: string})[]} */
  #types = [];
  /** @type {(Span & {message: string})[]} */
  #marks = [];
  /** @type {Span | null} */
  #lit = null;

  /**
   * @param {string} id  That of the text area, whose copy is just before it.
   * @param {string} status  That of the line for its verdict.
   * @param {(kind: string) => void} onEdit  Is given the type of the input.
   */
  constructor(id, status, onEdit) {
    this.#input = /** @type {HTMLTextAreaElement} */ (byId(id));
    this.#mirror = /** @type {HTMLElement} */ (this.#input.previousElementSibling);
    this.#status = byId(status);
    this.#input.addEventListener("input", (event) => {
      this.#follow();
      if (!this.#isQuiet) onEdit(/** @type {InputEvent} */ (event).inputType);
    });
    this.#input.addEventListener("keydown", (event) => this.#press(event));
    this.#input.addEventListener("mousemove", (event) => this.#point(event));
    this.#input.addEventListener("mouseleave", () => this.#point(null));
    document.addEventListener("selectionchange", () => {
      if (document.activeElement === this.#input) this.#draw();
    });
  }

  /** @returns {string} */
  get text() {
    return this.#input.value;
  }

  /**
   * Starts afresh with this text.
   * @param {string} text
   */
  reset(text) {
    this.#input.value = text;
    this.#follow();
  }

  /**
   * Changes the text in a way that Undo takes back.
   * @param {string} text
   */
  replace(text) {
    if (text === this.text) return;
    this.#isQuiet = true;
    this.#apply({ from: 0, to: this.text.length, text, select: [0, 0] });
    this.#isQuiet = false;
    this.#mirror.closest(".editor")?.scrollTo(0, 0);
  }

  /** @param {number} line  Counts from 0. */
  scrollTo(line) {
    const top = /** @type {HTMLElement | undefined} */ (this.#mirror.children[line])?.offsetTop;
    this.#mirror.closest(".editor")?.scrollTo(0, top ?? 0);
  }

  /**
   * Selects a place, and brings it into sight.
   * @param {Span} span
   */
  goTo(span) {
    if (this.#offsets.length === 0) return;
    const { start, end } = this.#inUnits(span);
    this.#input.focus({ preventScroll: true });
    this.#input.setSelectionRange(start, end);
    const line = this.text.slice(0, start).split("\n").length - 1;
    this.#mirror.children[line]?.scrollIntoView({ block: "center" });
  }

  /** @returns {import("./reports.js").Origin} */
  get origin() {
    return { text: this.text, goTo: (span) => this.goTo(span) };
  }

  /**
   * Takes back the verdict, the marks and the types, and says why.
   * @param {string} reason
   */
  withdrawVerdict(reason) {
    this.#classes = this.#classes.map((it) => it.replace(/ (error|related)/g, ""));
    [this.#marks, this.#types] = [[], []];
    this.#draw();
    fill(this.#status, [element("span.faint", reason)]);
  }

  /**
   * Writes under the editor its first error, with any fix, or else `otherwise`.
   * @param {Problem[]} errors
   * @param {...Child} otherwise
   */
  showVerdict([first, ...others], ...otherwise) {
    if (!first) return fill(this.#status, [element("span.good", "✓ ", ...otherwise)]);
    const { fix, code, message, labels, file, kind } = first;
    const place = file ? undefined : labels?.[0];
    const apply = () => {
      if (!fix || this.#offsets.length === 0) return;
      const { start, end } = this.#inUnits(fix);
      const caret = start + fix.text.length;
      this.#apply({ from: start, to: end, text: fix.text, select: [caret, caret] });
    };
    fill(this.#status, [
      fix && button(`Write ${cut(fix.text.replace(/\s+/g, " "), 24)}`, apply),
      place &&
        Object.assign(
          button(`line ${place.line}`, () => this.goTo(place)),
          { className: "place" },
        ),
      element(
        "span.bad",
        `✗ ${code ? `[${code}] ` : ""}`,
        kind === "runtime" && "when it runs: ",
        ...prose(message),
      ),
      others.length > 0 && element("span.faint", ` and ${others.length} more`),
    ]);
  }

  /** @param {Analysis} analysis  Of the text as it is now. */
  annotate({ tokens, types = [], errors, comment }) {
    this.#comment = comment ?? this.#comment;
    this.#offsets = unitOffsets(this.text);
    this.#classes = Array(this.text.length + 1).fill("");
    this.#partners.clear();
    for (const token of tokens) {
      const { start } = this.#mark(token, token.class);
      if (token.partner !== null) {
        const partner = this.#offsets[token.partner];
        this.#partners.set(start, partner).set(partner, start);
      }
    }
    // An error with a file of its own points into the language's file, and not into this text.
    this.#marks = errors
      .filter((error) => !error.file)
      .flatMap(({ labels, message }) =>
        labels.map((label, index) => ({
          ...this.#mark(label, index ? "related" : "error"),
          message: index ? label.message : message,
        })),
      )
      .sort((one, other) => one.end - one.start - (other.end - other.start));
    this.#types = types.map((typed) => ({ ...this.#inUnits(typed), type: typed.type }));
    this.#draw();
  }

  /** @param {Span | null} span */
  light(span) {
    this.#lit = span && this.#inUnits(span);
    this.#draw();
  }

  /**
   * @param {Span} span
   * @returns {Span}
   */
  #inUnits({ start, end }) {
    return { start: this.#offsets[start], end: this.#offsets[end] };
  }

  /**
   * @param {Span} span
   * @param {string} name
   * @returns {Span}
   */
  #mark(span, name) {
    const { start, end } = this.#inUnits(span);
    for (let unit = start; unit < Math.max(end, start + 1); unit++) {
      this.#classes[unit] += ` ${name}`;
    }
    return { start, end };
  }

  /** Keeps the colours on both sides of an edit, so that nothing flickers until the next analysis. */
  #follow() {
    const [old, text] = [this.#drawn, this.text];
    const shorter = Math.min(old.length, text.length);
    let [before, after] = [0, 0];
    while (before < shorter && old[before] === text[before]) before++;
    while (after < shorter - before && old.at(-1 - after) === text.at(-1 - after)) after++;
    const typed = Array(text.length - before - after).fill("");
    const kept = this.#classes;
    this.#classes = [...kept.slice(0, before), ...typed, ...kept.slice(old.length - after)];
    [this.#drawn, this.#offsets, this.#types, this.#lit] = [text, [], [], null];
    this.#partners.clear();
    this.#marks = [];
    showTip([]);
    this.#draw();
  }

  #draw() {
    const caret = this.#input.selectionStart;
    const bracket = [caret - 1, caret].find((unit) => this.#partners.has(unit)) ?? -1;
    const pair = [bracket, this.#partners.get(bracket)];
    /** @type {(unit: number) => string} */
    const classOf = (unit) =>
      this.#classes[unit] +
      (pair.includes(unit) ? " partner" : "") +
      (this.#lit && unit >= this.#lit.start && unit < this.#lit.end ? " lit" : "");

    let offset = 0;
    const lines = this.#drawn.split("\n").map((text) => {
      const line = element("div");
      // An error at the end of a line needs something to underline.
      const padding = text === "" || classOf(offset + text.length).includes("error") ? " " : "";
      const shown = text + padding;
      for (let start = 0, end = 1; start < shown.length; start = end++) {
        const name = classOf(offset + start);
        const runsOn = !name.includes("bracket");
        while (runsOn && end < shown.length && classOf(offset + end) === name) end++;
        const piece = element("span", shown.slice(start, end));
        piece.className = name.trim();
        piece.dataset.unit = String(offset + start);
        line.append(piece);
      }
      offset += text.length + 1;
      return line;
    });
    fill(this.#mirror, lines);

    if (this.#input.id !== "program") return;
    const hasCaret = document.activeElement === this.#input;
    const typed = hasCaret && (this.#typedAt(caret) ?? this.#typedAt(caret - 1));
    const term = typed && cut(this.#drawn.slice(typed.start, typed.end).replace(/\s+/g, " "), 40);
    byId("pointed").textContent = typed ? `${term} : ${typed.type}` : "";
  }

  /**
   * The innermost expression around an offset. Those inside others come later.
   * @param {number} unit
   * @returns {(Span & {type: string}) | undefined}
   */
  #typedAt(unit) {
    return this.#types.findLast(({ start, end }) => start <= unit && unit < end);
  }

  /** @param {MouseEvent | null} event */
  #point(event) {
    const under = event ? document.elementsFromPoint(event.clientX, event.clientY) : [];
    const unit = under.map((found) => found.getAttribute("data-unit")).find(Boolean);
    const typed = (unit && this.#typedAt(Number(unit))) || null;
    const at = Number(unit ?? NaN);
    const mark = this.#marks.find(({ start, end }) => start <= at && at < Math.max(end, start + 1));
    const said = [
      mark && element("div", ...prose(mark.message)),
      typed && element("code", typed.type),
    ];
    showTip(said.filter(Boolean), event ?? undefined);
    if (typed !== this.#lit) {
      this.#lit = typed;
      this.#draw();
    }
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const wasLeaving = this.#isLeaving;
    if (event.key !== "Shift") this.#isLeaving = event.key === "Escape";
    if (event.isComposing || (wasLeaving && event.key === "Tab")) return;
    const { selectionStart: start, selectionEnd: end } = this.#input;
    const edit = editFor(event, { text: this.text, start, end, comment: this.#comment });
    if (!edit) return;
    event.preventDefault();
    this.#apply(edit);
    const line = this.text.slice(0, edit.select[1]).split("\n").length - 1;
    this.#mirror.children[line]?.scrollIntoView({ block: "nearest" });
  }

  /** @param {Edit} edit */
  #apply({ from, to, text, select }) {
    this.#input.focus({ preventScroll: true });
    this.#input.setSelectionRange(from, to);
    // Unlike setting the value, this keeps the browser's undo history.
    const isDone =
      (from === to && !text) || document.execCommand(text ? "insertText" : "delete", false, text);
    if (!isDone) {
      this.#input.setRangeText(text, from, to);
      this.#input.dispatchEvent(new InputEvent("input"));
    }
    this.#input.setSelectionRange(...select);
  }
}
