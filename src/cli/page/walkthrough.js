// The Inference and Steps views, which are moved through one step at a time.

import { button, code, element, fill, reports, table } from "./dom.js";

/** @import {Page, Problem, Span} from "./api.js" */
/** @import {Child} from "./dom.js" */

/**
 * @typedef {{variable: string, type: string}} Solved
 * @typedef {object} Equation
 * @property {string} kind
 * @property {string} term
 * @property {Span} span
 * @property {string} statement
 * @property {string | null} becomes
 * @property {string[]} parts
 * @property {Solved[]} solved
 * @property {Solved[]} substitution
 * @property {string | null} failure
 *
 * @typedef {object} Reading
 * @property {string} text
 * @property {{from: number, to: number} | null} redex
 * @property {{name: string, term: string}[]} definitions
 * @property {{place: string, value: string}[]} store
 *
 * @typedef {{rule: string | null, reading: Reading}} Reduction
 */

/** How many steps are listed, the current one among them. */
const TRAIL = 3;

/**
 * Buttons for moving through `count` steps. The arrow keys press those that name them.
 * @param {number} count
 * @param {(index: number) => Child[]} line  One step in the list.
 * @param {(index: number) => Child[]} below  What is known after that step.
 * @param {...Child} more  Other controls.
 * @returns {HTMLElement}
 */
function walkthrough(count, line, below, ...more) {
  const [list, after, position] = [element("ol.walk"), element("div"), element("span.faint")];
  position.role = "status";
  let current = 0;
  /** @type {[string, string, () => number][]} */
  const moves = [
    ["First", "Home", () => 0],
    ["← Back", "ArrowLeft", () => Math.max(current - 1, 0)],
    ["Next →", "ArrowRight", () => Math.min(current + 1, count - 1)],
    ["Last", "End", () => count - 1],
  ];
  const buttons = moves.map(([label, key, target]) => {
    const made = button(label, () => show(target()));
    made.ariaKeyShortcuts = key;
    return made;
  });

  /** @param {number} index */
  function show(index) {
    current = index;
    const first = Math.max(0, index + 1 - TRAIL);
    const items = Array.from({ length: index + 1 - first }, (_, offset) =>
      element("li", ...line(first + offset)),
    );
    items[items.length - 1].ariaCurrent = "step";
    fill(list, items);
    fill(after, below(index));
    position.textContent = `${index + 1} of ${count}`;
    buttons.forEach((made, which) => (made.ariaDisabled = String(moves[which][2]() === index)));
    if (list.isConnected) items[items.length - 1].scrollIntoView({ block: "nearest" });
  }
  show(0);
  return element("div", element("div.controls.sticky", ...buttons, position, ...more), list, after);
}

/**
 * @param {object} answer
 * @param {boolean} answer.infers
 * @param {{variable: string, stands_for: string}[]} answer.variables
 * @param {{term: string, left: string, relation: string, right: string}[]} answer.equations
 * @param {Equation[]} answer.steps
 * @param {number} answer.omitted
 * @param {string | null} answer.type
 * @param {Problem[]} answer.errors
 * @param {Page} page
 * @returns {Child[]}
 */
export function inferenceView(
  { infers, variables, equations, steps, omitted, type, errors },
  page,
) {
  if (!infers) {
    return [element("p", "This language infers nothing. Derivation shows how types are checked.")];
  }
  const ending = () => [
    omitted > 0 && element("p.faint", `${omitted} more steps are not shown.`),
    type && element("p", element("span.good", "✓ Result "), code(type)),
    ...reports(errors),
  ];
  if (!steps.length) return [type && element("p", "There are no equations to solve."), ...ending()];

  /** @type {(solved: Solved[]) => string[]} */
  const written = (solved) => solved.map((it) => `${it.variable} = ${it.type}`);
  /** @type {(index: number) => number} */
  const number = (index) => steps.slice(0, index + 1).filter((it) => it.kind === "equation").length;
  /** @type {(index: number) => Child[]} */
  const line = (index) => {
    const { kind, term, statement, becomes, parts, solved, failure } = steps[index];
    const title = { generalization: "Generalisation of ", instance: "Instance of " }[kind];
    return [
      element("small", title ?? `Equation ${number(index)}, from `, code(term)),
      code(statement),
      becomes && element("small", "becomes ", code(becomes)),
      parts.length > 0 && element("small", "splits into ", code(parts.join(",  "))),
      solved.length > 0 && element("small", "solves ", code(written(solved).join(",  "))),
      !title && !solved.length && !failure && element("small", "holds already"),
      failure && element("div.bad", `✗ ${failure}`),
    ];
  };
  /** @type {(title: string, rows: Child[][]) => HTMLElement} */
  const column = (title, rows) =>
    element(
      "div",
      element("h2", title),
      element("div.listing", rows.length ? table(rows) : "None."),
    );
  const meanings = column(
    "Type variables",
    variables.map((it) => [code(it.variable), code(it.stands_for)]),
  );
  /** @type {(index: number) => Child[]} */
  const below = (index) => {
    page.light(steps[index].span);
    const left = equations.map((it, own) => [
      element("span.faint", `${own + 1}`),
      code(`${it.left} ${it.relation} ${it.right}`),
    ]);
    // The newest solutions come first, where they are in sight.
    const known = written(steps[index].substitution)
      .map((entry) => [code(entry)])
      .reverse();
    return [
      ...(index === steps.length - 1 ? ending() : []),
      element(
        "div.columns",
        column("Equations left", left.slice(number(index))),
        column("Substitution so far", known),
      ),
      meanings,
    ];
  };
  return [walkthrough(steps.length, line, below)];
}

/**
 * @param {{steps: Reduction[], omitted: number, value: string | null, errors: Problem[]}} answer
 * @param {Page} page
 * @returns {Child[]}
 */
export function stepsView({ steps, omitted, value, errors }, page) {
  if (!steps.length) return [element("div.controls", page.uncheckedSwitch()), ...reports(errors)];
  const last = steps.length - 1;
  /** @type {(index: number) => string[]} */
  const pieces = (index) => {
    const { text, redex } = steps[index].reading;
    const [characters, { from, to }] = [[...text], redex ?? { from: 0, to: 0 }];
    return [[0, from], [from, to], [to]].map((range) => characters.slice(...range).join(""));
  };
  // A name that is unrolled looks as it did.
  const isUnrolling = (/** @type {number} */ index) =>
    index < last &&
    steps[index].reading.text === steps[index + 1].reading.text &&
    /^\S+$/.test(pieces(index)[1]) &&
    pieces(index)[1] !== pieces(index + 1)[1];
  const shown = [...steps.keys()].filter((it) => !isUnrolling(it));

  /** @type {(position: number) => Child[]} */
  const line = (position) => {
    const index = shown[position];
    const [before, redex, after] = pieces(index);
    const isBeforeGap = index + 1 === last && omitted > 0;
    const ending = errors.length ? element("span.bad", "✗ It stops here") : "The value";
    const rule = isBeforeGap
      ? `Then ${omitted} steps are not shown`
      : `Next: ${steps[index + 1]?.rule}`;
    return [
      element("small.label", index === last ? ending : rule),
      element("pre", before, redex && element("mark", redex), after),
    ];
  };
  /** @type {(position: number) => Child[]} */
  const below = (position) => {
    const index = shown[position];
    const { text, store } = steps[index].reading;
    const words = new Set(text.split(/[\s()[\]{},;]+/));
    const named = steps.slice(0, index + 1).flatMap((it) => it.reading.definitions);
    const definitions = named
      .filter((it) => words.has(it.name))
      .map((it) => element("pre.faint", `${it.name} =\n${it.term.replace(/^/gm, "  ")}`));
    const ending = value ? [element("p", element("span.good", "✓ Value "), code(value))] : [];
    return [
      ...(index === last ? [...ending, ...reports(errors)] : []),
      ...(store.length
        ? [element("h2", "Store"), table(store.map((it) => [code(it.place), code(it.value)]))]
        : []),
      ...(definitions.length ? [element("h2", "Where"), ...definitions] : []),
    ];
  };
  return [walkthrough(shown.length, line, below, page.uncheckedSwitch())];
}
