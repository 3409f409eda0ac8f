// The views.

import assert from "node:assert/strict";
import { test } from "node:test";
import { address, joined, open, page, press, settled, show, site, text, type } from "./support.js";

test("the first page shows a program that some languages accept and others reject", async () => {
  await page.goto(address);
  await settled();
  assert.match(await text("#view"), /✓ accepted[^]*✗ rejected/);
  assert.match(await text("#verdict"), /Well typed/);
  assert.equal(await page.locator("#language optgroup option").count(), 75);
  assert.equal(await page.locator('optgroup[label^="Pierce"] option').count(), 19);
});

test("an error after non-ASCII text is underlined in its place", async () => {
  await open("trcfae", "1");
  await type("; 😀 déjà vu\n{with {größe : num 1} {+ größe true}}");
  assert.equal(await joined("#mirror .error"), "true");
  assert.equal(await joined("#mirror .keyword"), "with:+true");
  assert.match(await text("#verdict"), /E0301.*this is a bool/);
  assert.equal(await page.locator(".report").count(), 1);
  await page.check("#unchecked");
  await settled();
  assert.match(await text("#view"), /E0401/);
});

test("pointing shows a type, and the caret a bracket's partner", async () => {
  await open("inferred", "proc (f) (f zero?(1))");
  const box = await page.locator("#mirror .keyword", { hasText: "zero?" }).boundingBox();
  await page.mouse.move(box.x + 5, box.y + 5);
  assert.equal(await text("#tip"), "bool");
  assert.equal(await joined("#mirror .lit"), "zero?(1)");
  await page.focus("#program");
  await page.keyboard.press("End");
  await page.waitForSelector('#mirror .partner[data-unit="9"]');
  assert.equal(await joined("#mirror .partner"), "()");
});

test("a comparison opens to each translation and its report", async () => {
  await open("inferred", "let id = proc (y) y\nin if (id zero?(0)) then (id 1) else 0", "compare");
  assert.match(await text("summary:has-text('poly')"), /poly\s+✓ accepted\s+1 : int/);
  const row = page.locator("details", { hasText: "picky-explicit" });
  await row.locator("summary").click();
  assert.match(await row.innerText(), /✗ rejected[^]*\{fun \{y : Bool\} y\}[^]*E0301/);
});

test("a derivation marks its failed premise, lights its source, folds, and gives LaTeX", async () => {
  await open("trcfae", "{{fun {n : num} {+ n 1}}\n  true}", "derivation");
  assert.equal(await text(".culprit"), "⊢ true : bool, but needs num");
  await page.locator(".conclusion", { hasText: "⊢ {+ n 1} :" }).hover();
  assert.equal(await joined("#mirror .lit"), "{+ n 1}");
  assert.equal(await page.locator(".conclusion").count(), 6);
  await press("Fun");
  assert.equal(await page.locator(".conclusion").count(), 3);
  await press("Copy LaTeX");
  await page.getByText("Copied.").waitFor();
  const latex = await page.evaluate(() => navigator.clipboard.readText());
  assert.match(latex, /^\\documentclass[^]*Fun/);
  assert.doesNotMatch(latex, /Add/);
});

test("inference moves by buttons and by arrow keys", async () => {
  await page.emulateMedia({ colorScheme: "dark" });
  await open("inferred", "proc (f) proc (x) -((f 3), (f x))", "inference");
  await press("Next");
  await page.keyboard.press("ArrowRight");
  assert.match(await text("li[aria-current]"), /t3 = int/);
  await page.keyboard.press("ArrowLeft");
  assert.equal(await joined("#mirror .lit"), "proc (x) -((f 3), (f x))");
  await press("Last");
  assert.match(await text("#view"), /Result \(\(int -> int\) -> \(int -> int\)\)/);
});

test("steps mark the redex and show the store", async () => {
  await open("checked-ext", "let r = newref(1) in begin setref(r, 2); deref(r) end");
  await page.getByRole("tab", { name: "Steps" }).click();
  await settled();
  assert.equal(await text("li[aria-current] mark"), "newref(1)");
  assert.equal(await text("li[aria-current] .label"), "Next: Newref");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  assert.equal(await text("li[aria-current] mark"), "setref(ℓ1, 2)");
  assert.match(await text("#view table"), /ℓ1\s+newref\(1\)/);
  await page.keyboard.press("End");
  assert.match(await text("#view"), /Value 2/);
});

test("the keyboard reaches the grammar and the rules", async () => {
  await open("picky-sub", "1");
  await page.getByRole("tab", { name: "Result" }).focus();
  await page.keyboard.press("ArrowLeft");
  await settled();
  assert.match(await text("#view"), /\{set-box! <expr> <expr>\}[^]*Int <: Num/);
  await page.locator(".rules").evaluate((rules) => rules.scrollIntoView());
});

test("changing the language offers to translate, and a reload loses nothing", async () => {
  await open("inferred", "proc (n) -(n, 1)", "derivation");
  await page.selectOption("#language", "funpp");
  await settled();
  await press("Translate");
  await page.waitForSelector("#notice", { state: "hidden" });
  await page.reload();
  await settled();
  assert.equal(await page.inputValue("#program"), "{lam n Num {- n 1}}\n");
  assert.equal(await page.inputValue("#language"), "funpp");
  assert.equal(await text('[aria-selected="true"]'), "Derivation");
});

test("a list of commands shows each result", async () => {
  await open("system-f", "id = lambda X. lambda x:X. x;\nid [Bool] true;\nid [Nat] 7;");
  assert.match(await text("#view"), /Earlier results\s+true : Bool\s+Value\s+7/);
});

test("a link of the first format opens", async () => {
  await page.goto(`${address}#v=1&lang=rcfae&view=steps&program=%7B%2B+1+%C3%A9%7D&unchecked=1`);
  await settled();
  assert.equal(await page.inputValue("#program"), "{+ 1 é}");
  assert.equal(await text(".walk mark"), "é");
  assert.ok(await page.isChecked("#unchecked"));
});

test("program text stays text in every view", async () => {
  await open("picky-inferred", "{fun {<img>} {call <img> <script>}}");
  for (const name of ["Result", "Compare", "Derivation", "Inference", "Steps"]) {
    await page.getByRole("tab", { name }).click();
    await settled();
    assert.match(await text("#view"), /<img>|<script>/);
    assert.equal(await page.locator("body img, body script").count(), 0);
  }
});

test("a loop ends in a limit, and a late answer never replaces a newer one", async () => {
  await open("funpp", "{rec u Num u}");
  assert.match(await text("#view"), /E0507/);
  assert.doesNotMatch(await text("#view"), /--fuel/);
  if (site) return;
  const held = [];
  await page.route("**/api", (route) =>
    route.request().postData().includes("111") ? held.push(route) : route.continue(),
  );
  const asked = page.waitForRequest((request) => request.postData()?.includes("111"));
  await page.fill("#program", "111");
  await asked;
  await type("222");
  await Promise.allSettled(held.map((route) => route.continue()));
  await page.waitForTimeout(300);
  assert.equal(await text("#view .value >> nth=0"), "222");
});

test("a narrow window needs no sideways scrolling", async () => {
  await page.setViewportSize({ width: 390, height: 700 });
  await open("poly", "let id = proc (y) y in (id id)", "compare");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
});

test("too deep a program reaches a limit, and the next one works", { skip: !site }, async () => {
  const nested = (depth) => `${"{+ 1 ".repeat(depth)}0${"}".repeat(depth)}`;
  for (const view of ["result", "compare", "derivation", "steps"]) {
    await open("trcfae", nested(240), view);
    assert.doesNotMatch(await text("#view"), /limit|failed/);
  }
  await open("trcfae", nested(3000));
  assert.match(await text("#view"), /limit error[^]*E0502/);
  // This one is short, but its steps and its value are deep.
  await type("{rec {f : (num -> num) {fun {n : num} {if0 n 0 {+ 1 {f {- n 1}}}}}} {f 50000}}");
  assert.equal(await text("#view .value >> nth=0"), "50000");
  const doubling = Array.from(
    { length: 15 },
    (_, it) => `let f${it + 1} = proc (a) (f${it} (f${it} a)) in`,
  );
  await open("poly", `let f0 = proc (a) list(a) in ${doubling.join(" ")} f15`);
  assert.match(await text("#view"), /limit is reached/);
  await type("-(3, 1)");
  assert.equal(await text("#view .value >> nth=0"), "2");
});

test("a rule's name shows the rule, and Enter on a judgment keeps the focus", async () => {
  await open("trcfae", "{+ {- 3 1} 2}", "derivation");
  await page.locator(".rule", { hasText: "Add" }).hover();
  await page.locator("#tip", { hasText: "{+ e1 e2} : num" }).waitFor();
  await page.locator(".claim", { hasText: "⊢ {- 3 1} :" }).press("Enter");
  assert.equal(await page.locator(".claim").count(), 3);
  assert.match(await text(":focus"), /^⊢ \{- 3 1\} :/);
});

test("the steps keep their place and their numbers, and a call can be stepped over", async () => {
  const sum = "{rec {f : (num -> num) {fun {n : num} {if0 n 0 {+ n {f {- n 1}}}}}} {- {f 3} 2}}";
  await open("trcfae", sum, "steps");
  await press("Next");
  await press("Step over");
  assert.equal(await text("li[aria-current] pre"), "{- 6 2}");
  const position = await text("#view [role=status]");
  await show("Result");
  await page.setViewportSize({ width: 390, height: 700 });
  await show("Steps");
  await page.reload();
  await settled();
  assert.equal(await text("#view [role=status]"), position);
  assert.equal(await joined("li[aria-current] .result"), "6");
  await page.getByRole("slider").fill("1");
  assert.match(await text("#view [role=status]"), /^1 of/);
});

test("a run that is too long to show still gives its value", async () => {
  await open("rcfae", "{rec {f {fun {n} {if0 n 7 {f {- n 1}}}}} {f 2000}}", "steps");
  await press("Last");
  assert.match(await text("#view"), /longer than can be shown[^]*Value 7/);
});
