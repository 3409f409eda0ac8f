// The Inference view: the equations, solved one at a time.

import { code, element, scrolling, table } from "./dom.js";
import { reports } from "./reports.js";
import { walkthrough } from "./walkthrough.js";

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
 */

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
    ...reports(errors, page.origin),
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
      scrolling("div.listing", rows.length ? table(rows) : "None."),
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
  return [walkthrough({ count: steps.length, line, below }, page)];
}
