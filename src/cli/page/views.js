// The list of views, and the simpler ones among them.

import { derivationView, overBar } from "./derivation.js";
import { button, code, cut, element, scrolling, table } from "./dom.js";
import { prose, reports } from "./reports.js";
import { inferenceView } from "./inference.js";
import { practiceView } from "./practice.js";
import { stepsView } from "./steps.js";

/** @import {Answer, Outcome, Page, Problem} from "./api.js" */
/** @import {Child} from "./dom.js" */

/**
 * @typedef {object} Verdict
 * @property {string} lang
 * @property {"accepted" | "rejected" | "inexpressible"} verdict
 * @property {string | null} program
 * @property {string | null} reason
 * @property {string | null} caveat
 * @property {{summary: string} | null} unchecked
 */

/**
 * By the name that a link holds, which must never change.
 * @type {Record<string, {title: string, action: string, draw: (answer: any, page: Page) => Child[]}>}
 */
export const VIEWS = {
  result: { title: "Result", action: "run", draw: resultView },
  compare: { title: "Compare", action: "compare", draw: compareView },
  derivation: { title: "Derivation", action: "derive", draw: derivationView },
  inference: { title: "Inference", action: "infer", draw: inferenceView },
  steps: { title: "Steps", action: "step", draw: stepsView },
  practice: { title: "Practice", action: "begin", draw: practiceView(false) },
  reduce: { title: "Reduce", action: "begin", draw: practiceView(true) },
  language: { title: "Language", action: "describe", draw: languageView },
};

/**
 * @param {Outcome} outcome
 * @param {Page} page
 * @returns {Child[]}
 */
function resultView({ type, value, results = [], errors }, page) {
  const earlier = errors.length > 0 ? results : results.slice(0, -1);
  const line = (/** @type {Answer} */ it) =>
    element("code.value", it.type ? `${it.value} : ${it.type}` : it.value);
  return [
    element("div.controls", page.uncheckedSwitch()),
    ...(earlier.length > 0 ? [element("h2", "Earlier results"), ...earlier.map(line)] : []),
    ...(value ? [element("h2", "Value"), element("code.value", value)] : []),
    ...(type ? [element("h2", "Type"), element("code.value.type", type)] : []),
    errors.length > 0 && element("h2.bad", `✗ No value: ${errors[0].kind} error`),
    ...reports(errors, page.origin),
  ];
}

const BADGES = {
  accepted: ["span.good", "✓"],
  rejected: ["span.bad", "✗"],
  inexpressible: ["span.faint", "–"],
};

/**
 * @param {{rows?: (Verdict & Outcome)[], errors: Problem[]}} answer
 * @param {Page} page
 * @returns {Child[]}
 */
function compareView({ rows, errors }, page) {
  if (!rows) return reports(errors, page.origin);
  /** @type {(row: Verdict & Outcome) => HTMLElement} */
  const drawn = ({ lang, verdict, program, type, value, reason, caveat, unchecked, errors }) => {
    const [selector, symbol] = BADGES[verdict];
    const typed = type ? element("span.type", ` : ${cut(type, 80)}`) : null;
    const result = value ? element("code", cut(value, 80), typed) : (reason ?? errors[0]?.message);
    const note =
      unchecked?.summary ?? caveat ?? (verdict === "accepted" && !value && "when it runs");
    return element(
      "details",
      element(
        "summary",
        element("span", lang),
        element(selector, `${symbol} ${verdict}`),
        element(
          "span",
          element("span.reason", ...(typeof result === "string" ? prose(result) : [result])),
          note && element("small", note),
        ),
      ),
      element(
        "div",
        program && element("pre", program),
        ...reports(errors, program ? { text: program } : page.origin),
        program && button(`Edit in ${lang}`, () => page.open(lang, program)),
      ),
    );
  };
  const groups = Map.groupBy(rows, (it) => it.verdict);
  const count = (/** @type {Verdict["verdict"]} */ it) => groups.get(it)?.length ?? 0;
  const others = groups.get("inexpressible")?.map(drawn);
  const heading = element(
    "summary.plain",
    element("span.faint", `${count("inexpressible")} cannot express it`),
  );
  return [
    element(
      "h2",
      `Accepted by ${count("accepted")} of these languages, and rejected by ${count("rejected")}`,
    ),
    ...[...(groups.get("accepted") ?? []), ...(groups.get("rejected") ?? [])].map(drawn),
    others && element("details", heading, element("div", ...others)),
  ];
}

/**
 * @param {object} language
 * @param {string} language.name
 * @param {string} language.summary
 * @param {string | null} language.taught_in
 * @param {string[]} language.remarks
 * @param {{name: string, forms: string[]}[]} language.grammar
 * @param {{name: string, premises: string[], conclusion: string}[]} language.typing_rules
 * @param {{heading: string, lines: string[]}[]} language.listings
 * @param {{name: string, from: string, to: string}[]} language.evaluation_rules
 * @param {Page} page
 * @returns {Child[]}
 */
function languageView(language, { changeLanguage }) {
  const taught = language.taught_in ? [`Taught in: ${language.taught_in}.`] : [];
  const grammar = language.grammar.flatMap(({ name, forms }) =>
    forms.map((form, index) => [code(index ? "|" : `<${name}> ::=`), code(form)]),
  );
  const rules = language.typing_rules.map(({ name, premises, conclusion }) =>
    overBar(element("div", ...premises.map(code)), element("span", name), code(conclusion)),
  );
  const reductions = language.evaluation_rules.map(({ name, from, to }) => [
    element("span.faint", name),
    code(from),
    `→ ${to}`,
  ]);
  /** @type {(heading: string) => HTMLElement[]} */
  const drawn = (heading) =>
    rules.length ? [element("h2", heading), element("div.rules", ...rules)] : [];
  const listings = language.listings.flatMap(({ heading, lines }) => [
    element("h2", heading),
    scrolling("div.scrolls", element("pre", lines.join("\n"))),
  ]);
  const ofAVariant = listings.length
    ? []
    : [
        element("h2", "Grammar"),
        element("div.grammar", table(grammar)),
        ...drawn("Typing rules"),
        element("h2", "Evaluation rules"),
        table(reductions),
      ];
  return [
    changeLanguage && element("div.controls", button("Change this language", changeLanguage)),
    element("h2", `${language.name}: ${language.summary}`),
    element("p.faint", [...taught, ...language.remarks].join(" ")),
    ...(listings.length ? [...listings, ...drawn("Rules")] : ofAVariant),
  ];
}
