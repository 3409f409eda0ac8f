// Writing derivations and reductions in the page, and doing the exercises of a sheet.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { address, binary, newTab, open, page, press, settled, sheet, text } from "./support.js";

const checked = () => page.waitForSelector('.practice[aria-busy="false"]');
const line = (number) => page.getByLabel(`Line ${number}`, { exact: true });
const marks = async () =>
  (await checked()) &&
  page.locator(".practice li").evaluateAll((rows) => rows.map((it) => it.dataset.state));

/** Chooses the rule of a line, and waits for it to have brought its premises. */
async function choose(number, rule, lines) {
  await page.getByLabel(`Rule of line ${number}`, { exact: true }).selectOption(rule);
  await line(lines).waitFor();
  await checked();
}

/** Types over the first blank of a line. */
async function fillIn(number, type) {
  await line(number).focus();
  await page.keyboard.type(type);
  await checked();
}

test("a derivation is built rule by rule, and each step is marked", async () => {
  await open("trcfae", "{fun {n : num} {< n 1}}", "practice");
  assert.deepEqual(await marks(), ["unfinished"]);
  await choose(1, "Fun", 2);
  assert.equal(await line(2).inputValue(), "n : num ⊢ {< n 1} : ?");
  await choose(2, "Less", 4);
  await choose(3, "Var", 4);
  await choose(4, "True", 4);
  await fillIn(2, "num");
  assert.deepEqual(await marks(), ["unfinished", "wrong", "right", "wrong"]);
  assert.match(await text(".practice li:nth-child(4)"), /right, but its rule is Num/);

  await choose(4, "Num", 4);
  await line(2).fill("n : num ⊢ {< n 1} : bool");
  await fillIn(1, "(num -> bool)");
  assert.deepEqual(await marks(), Array(4).fill("right"));
  assert.match(await text("#progress"), /Right, and complete/);

  await page.waitForFunction(() => location.hash.includes("%3E+bool%29"));
  const link = page.url();
  await newTab();
  await page.goto(link);
  assert.deepEqual(await marks(), Array(4).fill("right"));
});

test("work is done from the keyboard alone, and goes to text and back", async () => {
  await open("copl-eval-ml1", "1 + 2", "practice");
  await checked();
  await line(1).focus();
  for (const key of ["3", "Tab"]) await page.keyboard.press(key);
  await page.keyboard.type("E-Pl");
  await line(4).waitFor();
  await checked();
  await press("Hint");
  await page.getByText("The rule for line 2 is E-Int").waitFor();

  await press("As text");
  const work = page.getByLabel("The work, as text");
  assert.match(await work.inputValue(), /^1 \+ 2 evalto 3 +by E-Plus\n {2}1 evalto \? +by \?\n/);
  await work.fill("1 + 2 evalto 3\n  1 evalto 1\n  // a note\n  2 evalto 2\n  1 plus 2 is 3");
  await press("As text");
  assert.deepEqual(await marks(), ["right", "right", "", "right", "right"]);
});

test("a reduction asks for the next step until there is none", async () => {
  await open("trcfae", "{+ {- 5 1} {- 3 1}}", "reduce");
  const next = async (term) => {
    await page.getByLabel("The next step").fill(term);
    await page.keyboard.press("Enter");
    await checked();
  };
  await next("{+ {- 5 1} 2}");
  assert.match(await text(".practice li:nth-child(2)"), /the left part, \{- 5 1\}, is reduced/);
  await press("Undo");
  for (const term of ["{+ 4 {- 3 1}}", "{+ 4 2}", "6"]) await next(term);
  assert.deepEqual(await marks(), ["", "right", "right", "right"]);
  assert.ok(await page.getByLabel("The next step").isHidden());
});

test("answers to exercises outlast a reload, and their download is graded", async () => {
  await page.goto(address);
  await settled();
  await page.selectOption("#exercises", "week5.md/2");
  await checked();
  assert.match(await text("#question"), /What does the sum evaluate to/);
  assert.equal(await page.getByRole("tab").count(), 0);
  assert.equal(await page.getByRole("button", { name: "Hint" }).count(), 0);
  await fillIn(1, "3");
  await choose(1, "Add", 3);
  for (const number of [2, 3]) {
    await fillIn(number, String(number - 1));
    await choose(number, "Num", 3);
  }
  await page.getByText("This earns its points").waitFor();

  await page.selectOption("#exercises", "week5.md/4");
  await page.getByLabel("Your answer").fill("((int -> t) -> t)");
  await page.getByText("This earns its points").waitFor();
  await press("Next");
  await page.getByLabel("Your answer").fill("```\n<img src=x onerror=alert(1)>");
  await page.waitForSelector("#grade .report, #grade pre");

  await newTab();
  await page.goto(`${address}#v=3&exercise=week5.md/2`);
  assert.deepEqual(await marks(), ["right", "right", "right"]);
  const [download] = await Promise.all([page.waitForEvent("download"), press("Download")]);
  const graded = execFileSync(binary, ["grade", "--json", sheet, await download.path()]);
  const scores = JSON.parse(graded).students[0].exercises.map((it) => it.score);
  assert.deepEqual(scores, [0, 2, 0, 1, 0, 0]);
});

test("a link with another answer does not replace one's own unasked", async () => {
  await page.goto(`${address}#v=3&exercise=week5.md/4&answer=mine`);
  await page.getByLabel("Your answer").waitFor();
  await newTab();
  await page.goto(`${address}#v=3&exercise=week5.md/4&answer=theirs`);
  await press("Keep mine");
  assert.equal(await page.getByLabel("Your answer").inputValue(), "mine");
});
