// Writing a derivation or a reduction, with each step marked as it is written.

import { Channel } from "./api.js";
import { button, element, fill } from "./dom.js";
import { reports } from "./reports.js";
import { ARROW, OPEN, hasPremises, isRemark, linesOf, needsText, textOf } from "./lines.js";
import { withPremises, withRule, without } from "./lines.js";

/** @import {Dialect, Page, Problem} from "./api.js" */
/** @import {Child} from "./dom.js" */
/** @import {Line} from "./lines.js" */

/**
 * @typedef {object} Findings
 * @property {string} [error]
 * @property {boolean} ok
 * @property {number} checked
 * @property {Problem[]} errors
 * @property {number[]} unfinished_lines
 * @property {{line: number, message: string}[]} remarks
 * @property {{line: number, premises: string[]}[]} missing
 * @property {{line: number, rule: string | null} | null} hint
 *
 * @typedef {{line: string | null, rules: string[], errors: Problem[]}} Opening
 *
 * @typedef {object} Assignment
 * @property {Dialect & {program: string}} subject  The language, and what the work is about.
 * @property {boolean} reduces
 * @property {string} work  What has been written so far.
 * @property {(work: string) => void} keep
 * @property {boolean} hasHints
 */

/** How long typing must pause before the work is checked, in milliseconds. */
const PAUSE = 200;
const checking = new Channel();
/** Whether work is shown as text. It is a taste, and so outlasts the view. */
let isText = false;

/**
 * @param {boolean} reduces
 * @returns {(opening: Opening, page: Page) => Child[]}
 */
export function practiceView(reduces) {
  return (opening, page) => practice(opening, page.assignment(reduces));
}

/** @type {(opening: Opening, assignment: Assignment) => Child[]} */
export function practice({ line, rules, errors }, assignment) {
  if (line === null) return reports(errors);
  const start = assignment.reduces ? line : `${line}  by ${OPEN}`;
  return [new Practice(start, rules, assignment).root];
}

class Practice {
  root = element("div.practice");
  #status = Object.assign(element("p"), { id: "progress", role: "status" });
  #body = element("div");
  #reports = element("div");
  /** @type {HTMLElement[]} One for each line, if they are shown one by one. */
  #rows = [];
  /** @type {string[]} The texts that Undo goes back to. */
  #earlier = [];
  #timer = 0;
  #text;
  #start;
  #rules;
  #assignment;

  /**
   * @param {string} start
   * @param {string[]} rules
   * @param {Assignment} assignment
   */
  constructor(start, rules, assignment) {
    this.#start = start;
    this.#rules = rules;
    this.#assignment = assignment;
    this.#text = assignment.work.trim() ? assignment.work : start;
    const asText = button("As text", () => {
      asText.ariaPressed = String((isText = !isText));
      this.#draw();
    });
    asText.ariaPressed = String(isText);
    const controls = [
      asText,
      button("Undo", () => this.#change(this.#earlier.pop() ?? this.#text, false)),
      button("Start again", () => this.#change(this.#start)),
      assignment.hasHints && button("Hint", () => this.#check(true)),
    ];
    const advice = assignment.reduces
      ? "Change the last line into the next step, and press Enter."
      : "Choose the rule for a judgment, and its premises appear. Then fill in each ?.";
    const parts = [element("p.faint", advice), this.#body, this.#status, this.#reports];
    fill(this.root, [element("div.controls", ...controls), ...parts]);
    this.#draw();
  }

  /**
   * Goes on to another text, in which the lines may have moved.
   * @param {string} text
   * @param {boolean} [canBeUndone]
   * @param {number} [kept]  A line that has not moved, and whose controls are in use.
   */
  #change(text, canBeUndone = true, kept = undefined) {
    if (canBeUndone && text !== this.#text) this.#earlier.push(this.#text);
    this.#assignment.keep((this.#text = text));
    return kept === undefined ? this.#draw() : this.#drawAfter(kept);
  }

  /** @param {string} text  What it is after a key, which has moved no line. */
  #typed(text) {
    this.#assignment.keep((this.#text = text));
    checking.cancel();
    this.root.ariaBusy = "true";
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#check(), PAUSE);
  }

  #draw() {
    const showsText = isText || needsText(this.#text);
    this.#rows = showsText ? [] : linesOf(this.#text).map((line, index) => this.#row(line, index));
    const next = this.#assignment.reduces && this.#nextStep();
    fill(this.#body, showsText ? [this.#textArea()] : [element("ol", ...this.#rows), next]);
    return this.#check();
  }

  /** @param {number} kept  A list that is made anew forgets the letters that were typed in it. */
  #drawAfter(kept) {
    const later = linesOf(this.#text).flatMap((it, at) => (at > kept ? [this.#row(it, at)] : []));
    this.#rows.splice(kept + 1, Infinity, ...later).forEach((it) => it.remove());
    this.#rows[kept].after(...later);
    return this.#check();
  }

  #textArea() {
    const area = field("The work, as text", this.#text, (text) => this.#typed(text));
    area.classList.add("whole");
    area.onchange = () => this.#earlier.push(area.defaultValue);
    return area;
  }

  /** @type {(line: Line, index: number) => HTMLElement} */
  #row({ margin, claim, rule }, index) {
    const { reduces } = this.#assignment;
    const isStep = !reduces && !isRemark(claim);
    const whole = !isStep && rule ? `${claim}  by ${rule}` : claim;
    const input = field(`Line ${index + 1}`, whole, (text) => {
      const lines = linesOf(this.#text);
      const own = {
        margin,
        claim: text.replace(/\s*\n\s*/g, " "),
        rule: isStep ? lines[index].rule : null,
      };
      this.#typed(textOf(lines.with(index, own)));
    });
    onEnter(input, () => this.#focus(index + 1));
    // The first blank is selected, so that typing fills it in.
    input.onfocus = () => {
      const blank = input.value.match(/(?<![\w?])\?\??(?![\w?])/);
      if (blank?.index !== undefined)
        input.setSelectionRange(blank.index, blank.index + blank[0].length);
    };
    const remove = button("×", () => {
      this.#change(textOf(without(linesOf(this.#text), index, isStep)));
      this.#focus(index - 1);
    });
    remove.ariaLabel = `Remove line ${index + 1}`;
    const controls = element(
      "span.beside",
      isStep && this.#rulePicker(rule, index),
      index > 0 && remove,
    );
    const row = element("li", element("span.mark"), input, controls, element("div.remark"));
    row.style.setProperty("--depth", String(margin.length));
    return row;
  }

  /** @type {(rule: string | null, index: number) => HTMLElement} */
  #rulePicker(rule, index) {
    const picker = Object.assign(document.createElement("select"), {
      ariaLabel: `Rule of line ${index + 1}`,
    });
    const names = [...new Set([OPEN, ...this.#rules, rule ?? OPEN])];
    picker.append(...names.map((name) => new Option(name, name, false, name === rule)));
    picker.onchange = async () => {
      const ruled = withRule(linesOf(this.#text), index, picker.value);
      const findings = await this.#change(textOf(ruled), true, index);
      const premises = findings?.missing?.find((it) => it.line === index + 1)?.premises;
      if (!premises || hasPremises(ruled, index)) return;
      this.#change(textOf(withPremises(ruled, index, premises)), false, index);
    };
    return element("label.faint", "by ", picker);
  }

  /** The field for the next step of a reduction, which starts as the last line. */
  #nextStep() {
    const last = linesOf(this.#text).findLast((it, at) => at === 0 || it.claim.startsWith(ARROW));
    const input = field("The next step", last?.claim.replace(/^-->\*?\s*/, "") ?? "", () => {});
    const add = () => {
      this.#change(`${this.#text.trimEnd()}\n${ARROW} ${input.value.replace(/\s*\n\s*/g, " ")}`);
      this.#focus(Infinity);
    };
    onEnter(input, add);
    return element("div.next", element("code", ARROW), input, button("Add", add));
  }

  /** @param {number} index */
  #focus(index) {
    const place = this.#rows[index] ?? this.#body.querySelector(".next") ?? this.#rows.at(-1);
    place?.querySelector("textarea")?.focus();
  }

  /**
   * @param {boolean} [hint]
   * @returns {Promise<Findings | undefined>} Nothing if the work has changed since.
   */
  async #check(hint = false) {
    clearTimeout(this.#timer);
    this.root.ariaBusy = "true";
    const request = { ...this.#assignment.subject, action: "verify", work: this.#text, hint };
    const findings = await checking.ask(request);
    if (!findings) return;
    this.root.ariaBusy = "false";
    fill(this.#status, summary(findings, this.#assignment.reduces));
    fill(this.#reports, this.#rows.length ? [] : reports(findings.errors ?? []));
    this.#rows.forEach((row, index) => this.#mark(row, index, findings));
    this.#body.querySelector(".next")?.toggleAttribute("hidden", findings.ok === true);
    if (findings.ok && document.activeElement?.closest(".next")) this.#focus(this.#rows.length - 1);
    return findings;
  }

  /** @type {(row: HTMLElement, index: number, findings: Findings) => void} */
  #mark(
    row,
    index,
    { error, errors = [], unfinished_lines = [], missing = [], remarks = [], checked },
  ) {
    const isOwn = (/** @type {{line: number}} */ it) => it.line === index + 1;
    const [mistake, lacking] = [errors.find((it) => isOwn(it.labels[0])), missing.find(isOwn)];
    const { reduces } = this.#assignment;
    const isOpen = lacking || (!reduces && unfinished_lines.includes(index + 1));
    const isUnchecked = error || errors.some((it) => it.kind !== "derivation") || checked === 0;
    const isStep = !isRemark(linesOf(this.#text)[index]?.claim ?? "") && !(reduces && index === 0);
    const [state, sign] =
      mistake && !lacking
        ? ["wrong", "✗"]
        : isOpen
          ? ["unfinished", "?"]
          : isUnchecked || !isStep
            ? ["", ""]
            : ["right", "✓"];
    row.dataset.state = state;
    Object.assign(row.children[0], {
      textContent: sign,
      role: sign ? "img" : null,
      ariaLabel: state || null,
    });
    const add = () => {
      this.#change(textOf(withPremises(linesOf(this.#text), index, lacking?.premises ?? [])));
      this.#focus(index + 1);
    };
    const said = [
      mistake?.message,
      ...(mistake?.notes ?? []).filter((it) => !it.includes("\n")),
      mistake?.help,
    ];
    const message =
      (mistake ? said.filter(Boolean).join("; ") : remarks.find(isOwn)?.message) ?? "";
    const pieces = message.split("`").map((it, at) => (at % 2 ? element("code", it) : it));
    fill(/** @type {HTMLElement} */ (row.lastElementChild), [
      ...pieces,
      lacking && button("Add what is missing", add),
    ]);
  }
}

/** @type {(findings: Findings, reduces: boolean) => Child[]} */
function summary({ error, ok, errors, unfinished_lines, missing, hint }, reduces) {
  if (error) return [element("span.bad", `✗ ${error}`)];
  if (ok) return [element("span.good", "✓ Right, and complete.")];
  const mistakes = errors.length - missing.length;
  const open = new Set([...unfinished_lines, ...missing.map((it) => it.line)]).size;
  const left = reduces ? "There is another step to take." : `${open} unfinished.`;
  const rule = reduces ? "The next rule" : `The rule for line ${hint?.line}`;
  return [
    mistakes > 0
      ? element("span.bad", `✗ ${mistakes} ${mistakes > 1 ? "mistakes" : "mistake"}. `)
      : "No mistake so far. ",
    open > 0 && left,
    hint &&
      element(
        "strong",
        hint.rule ? ` ${rule} is ${hint.rule}.` : ` No rule was found for line ${hint.line}.`,
      ),
  ];
}

/**
 * A field of code that grows with its text.
 * @type {(label: string, text: string, onInput: (text: string) => void) => HTMLTextAreaElement}
 */
export function field(label, text, onInput) {
  const area = Object.assign(document.createElement("textarea"), {
    ariaLabel: label,
    defaultValue: text,
  });
  Object.assign(area, { spellcheck: false, autocapitalize: "off", className: "field" });
  area.rows = Math.max(text.split("\n").length, Math.ceil(text.length / 60));
  area.oninput = () => onInput(area.value);
  return area;
}

/** @type {(input: HTMLElement, action: () => void) => void} */
function onEnter(input, action) {
  input.onkeydown = (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    action();
  };
}
