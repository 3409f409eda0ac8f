// The Derivation view: a proof tree with bars.

import { button, code, cut, element, fill, reports, table } from "./dom.js";

/** @import {Page, Problem, Span} from "./api.js" */
/** @import {Child} from "./dom.js" */

/**
 * @typedef {object} Judgment
 * @property {string} rule
 * @property {string[] | null} context
 * @property {string} term
 * @property {string} relation
 * @property {string} type
 * @property {boolean} ok
 * @property {string | null} needed
 * @property {boolean} elided
 * @property {Span | null} span
 * @property {Judgment[]} premises
 */

/** A tree of more judgments than this starts folded, below the depth that follows. */
const [SMALL, OPEN_DEPTH] = [14, 2];

/**
 * @param {Judgment} judgment
 * @returns {Judgment[]}
 */
function flattened(judgment) {
  return [judgment, ...judgment.premises.flatMap(flattened)];
}

/**
 * Shrinks a wide proof as far as it stays readable, and scrolls to the failed premise or the root.
 * @param {HTMLElement} proof
 */
function bringIntoView(proof) {
  const room = proof.parentElement?.clientWidth ?? 0;
  proof.style.zoom = "1";
  proof.style.zoom = String(Math.max(0.75, Math.min(1, (room - 8) / proof.offsetWidth)));
  const focus = proof.querySelector(".culprit") ?? proof.querySelector(":scope > * > .conclusion");
  const [wanted, frame] = [focus, proof.parentElement].map((it) => it?.getBoundingClientRect());
  if (wanted && frame) {
    proof.parentElement?.scrollBy(wanted.x + wanted.width / 2 - frame.x - frame.width / 2, 0);
  }
}

/**
 * One step of a proof, or one rule.
 * @param {HTMLElement} premises
 * @param {HTMLElement} name
 * @param {HTMLElement} conclusion
 * @returns {HTMLElement}
 */
export function overBar(premises, name, conclusion) {
  premises.classList.add("premises");
  name.classList.add("rule");
  conclusion.classList.add("conclusion");
  return element("div.judgment", premises, name, conclusion);
}

/**
 * @param {{derivation: Judgment | null, omitted: number, latex: string, errors: Problem[]}} answer
 * @param {Page} page
 * @returns {Child[]}
 */
export function derivationView({ derivation, omitted, latex, errors }, page) {
  if (!derivation) {
    const untyped = element("p", "This language is untyped, so there is no derivation.");
    return errors.length ? reports(errors) : [untyped];
  }
  const all = flattened(derivation);
  const contexts = all.map(({ context }) => context?.join(", ") ?? "");
  const long = [...new Set(contexts.filter((context) => context.length > 12))];

  /** @type {(judgment: Judgment, depth: number, openDepth: number) => HTMLElement} */
  const drawn = (judgment, depth, openDepth) => {
    const { context, ok, needed, premises, span } = judgment;
    const written = context?.join(", ") ?? "";
    const gamma = long.includes(written) ? `Γ${long.indexOf(written) + 1}` : written;
    const claim = `${cut(judgment.term, 44)} ${judgment.relation} ${cut(judgment.type, 60)}`;
    const text = `${context ? `${gamma} ⊢ ` : ""}${claim}${needed ? `, but needs ${needed}` : ""}`;
    const conclusion = code(text.trim());
    conclusion.classList.toggle("culprit", !ok && (!!needed || premises.every((it) => it.ok)));
    conclusion.tabIndex = 0;
    conclusion.onmouseenter = conclusion.onfocus = () => page.light(span);
    conclusion.onmouseleave = conclusion.onblur = () => page.light(null);

    const above = element("div");
    const label = `${judgment.rule}${ok ? "" : " ✗"}`;
    const name = element(premises.length ? "button" : "span", label);
    /** @type {(open: boolean) => void} */
    const unfold = (open) => {
      const shown = open ? premises.map((premise) => drawn(premise, depth + 1, openDepth)) : [];
      fill(above, [...shown, (judgment.elided || !open) && code("⋮")]);
      if (premises.length) {
        name.ariaExpanded = String(open);
        name.textContent = `${label} ${open ? "▾" : "▸"}`;
      }
    };
    name.onclick = () => premises.length && unfold(name.ariaExpanded === "false");
    unfold(depth < openDepth || !ok || !premises.length);
    const whole = overBar(above, name, conclusion);
    whole.classList.toggle("failed", !ok);
    return whole;
  };

  const proof = element("div.proof");
  /** @type {(openDepth: number) => void} */
  const draw = (openDepth) => {
    fill(proof, [drawn(derivation, 0, openDepth)]);
    requestAnimationFrame(() => bringIntoView(proof));
  };
  draw(all.length > SMALL ? OPEN_DEPTH : Infinity);

  const copied = element("span.faint");
  copied.role = "status";
  const copy = () =>
    navigator.clipboard.writeText(latex).then(
      () => fill(copied, ["Copied."]),
      () => copied.replaceWith(element("pre", latex)),
    );
  return [
    element(
      "div.controls",
      button("Unfold all", () => draw(Infinity)),
      button("Fold", () => draw(1)),
      button("Copy LaTeX", copy),
      copied,
    ),
    element("div.scrolls", proof),
    table(long.map((context, index) => [code(`Γ${index + 1} =`), code(context)])),
    omitted > 0 && element("p.faint", `${omitted} more judgments: see gamut derive --all.`),
  ];
}
