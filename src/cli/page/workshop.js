// The two questions about a language that has been changed. Each opens the program that answers it.

import { Channel } from "./api.js";
import { button, byId, code, cut, element, fill } from "./dom.js";

/** @import {Child} from "./dom.js" */
/** @typedef {{program: string, lang: string, rows: {lang: string, verdict: string}[]}} Difference */

const searching = new Channel();
const finding = byId("finding");

/**
 * Shows what was found above the views, or with no arguments takes it away and stops the search.
 * @param {...Child} children
 */
export function showFinding(...children) {
  searching.cancel();
  fill(finding, [element("div", ...children), button("Close", () => showFinding())]);
  finding.hidden = children.length === 0;
}

/**
 * @param {() => string} definition
 * @param {(program: string, view: string) => void} open
 */
export function setUpWorkshop(definition, open) {
  /** @type {(action: string, show: (answer: any) => void) => Promise<void>} */
  const search = async (action, show) => {
    showFinding(element("span.faint", "Trying thousands of programs…"));
    const answer = await searching.ask({ action, definition: definition() });
    if (answer?.error) showFinding(element("span.bad", `✗ ${answer.error}`));
    else if (answer) show(answer);
    finding.scrollIntoView({ block: "nearest" });
  };

  byId("sound").onclick = () =>
    search("fuzz", ({ counterexample, fault, property, conclusive, unused_rules, well_typed }) => {
      const count = `${well_typed.toLocaleString("en")} well-typed programs`;
      if (property) {
        const title = element("span.bad", `✗ ${property} does not hold for`);
        showFinding(title, element("pre", counterexample), `${fault}.`);
      } else if (counterexample) {
        open(`${counterexample}\n`, "derivation");
        showFinding(element("span.bad", "✗ Unsound. "), `This program is accepted, but ${fault}.`);
      } else if (conclusive) {
        const rest = `None of ${count} went wrong, and they used every rule.`;
        showFinding(element("span.good", "✓ No fault was found. "), rest);
      } else {
        const unused = unused_rules.length ? `, but none used ${unused_rules.join(", ")}` : "";
        showFinding(`Inconclusive. None of ${count} went wrong${unused}.`);
      }
    });

  byId("changed").onclick = () =>
    search("find", ({ parent, tried, differences }) => {
      if (!differences.length) {
        const count = tried.toLocaleString("en");
        return showFinding(
          `No change was found: it agrees with ${parent} on the ${count} programs tried that both can write.`,
        );
      }
      /** @type {(difference: Difference) => HTMLElement} */
      const line = ({ program, rows: [own] }) =>
        element(
          "p",
          button("Open", () => open(`${program}\n`, "compare")),
          own.verdict === "accepted"
            ? ` Unlike ${parent}, it accepts `
            : ` Unlike ${parent}, it rejects `,
          code(cut(program.replace(/\s+/g, " "), 70)),
        );
      open(`${differences[0].program}\n`, "compare");
      showFinding(...differences.map(line));
    });
}
