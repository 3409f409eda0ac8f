// Drives the playground in headless Chromium.
// GAMUT is the binary, CHROMIUM the browser, and SCREENSHOTS a folder to save each view in.

import assert from "node:assert/strict";
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { chromium } from "playwright-core";

let server, browser, address, page, faults;

before(async () => {
  server = spawn(process.env.GAMUT ?? "../../target/release/gamut", [
    "serve",
    "--port",
    "0",
    "--json",
  ]);
  address = JSON.parse(await once(server.stdout, "data")).url;
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();
  browser = await chromium.launch({ executablePath });
});

after(async () => {
  server.kill();
  await browser?.close();
});

beforeEach(async () => {
  const viewport = { width: 1360, height: 720 };
  page = await browser.newPage({ viewport, permissions: ["clipboard-read", "clipboard-write"] });
  page.setDefaultTimeout(20_000);
  faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
});

afterEach(async () => {
  await page.close();
  assert.deepEqual(faults, []);
});

const settled = () => page.waitForSelector('#view[aria-busy="false"]');
const text = (selector) => page.locator(selector).innerText();
const joined = async (selector) => (await page.locator(selector).allTextContents()).join("");
const press = (name) => page.getByRole("button", { name }).first().click();

async function open(lang, program, view = "result") {
  await page.goto(`${address}#${new URLSearchParams({ v: "1", lang, view, program })}`);
  await settled();
}

async function type(program) {
  await page.fill("#program", program);
  await settled();
}

async function picture(name) {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: `${folder}/${name}.png`, fullPage: true });
}

test("the first page runs an example", async () => {
  await page.goto(address);
  await settled();
  assert.equal(await page.locator("#language option").count(), 19);
  assert.match(await text("#view"), /15511210043330985984000000/);
  await page.selectOption("#example", { label: "church" });
  await settled();
  assert.equal(await text("#view .value"), "8");
  await picture("result");
  await page.goBack();
  await settled();
  assert.match(await page.inputValue("#program"), /fact/);
});

test("an error after non-ASCII text is underlined in its place", async () => {
  await open("trcfae", "1");
  await type("; 😀 déjà vu\n{with {größe : num 1} {+ größe true}}");
  assert.equal(await joined("#mirror .error"), "true");
  assert.equal(await joined("#mirror .keyword"), "with:+true");
  assert.match(await text("#verdict"), /E0301.*this is a bool/);
  await picture("error");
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
  await picture("compare");
  const row = page.locator("details", { hasText: "picky-explicit" });
  await row.locator("summary").click();
  assert.match(await row.innerText(), /✗ rejected[^]*\{fun \{y : Bool\} y\}[^]*E0301/);
  await picture("compare-open");
});

test("a derivation marks its failed premise, lights its source, folds, and gives LaTeX", async () => {
  await open("trcfae", "{{fun {n : num} {+ n 1}}\n  true}", "derivation");
  assert.equal(await text(".culprit"), "⊢ true : bool, but needs num");
  await page.locator(".conclusion", { hasText: "⊢ {+ n 1} :" }).hover();
  assert.equal(await joined("#mirror .lit"), "{+ n 1}");
  await picture("derivation");
  assert.equal(await page.locator(".conclusion").count(), 6);
  await press("Fun");
  assert.equal(await page.locator(".conclusion").count(), 3);
  await press("Copy LaTeX");
  await page.getByText("Copied.").waitFor();
  assert.match(await page.evaluate(() => navigator.clipboard.readText()), /^\\documentclass/);
});

test("inference moves by buttons and by arrow keys", async () => {
  await page.emulateMedia({ colorScheme: "dark" });
  await open("inferred", "proc (f) proc (x) -((f 3), (f x))", "inference");
  await press("Next");
  await page.keyboard.press("ArrowRight");
  assert.match(await text("li[aria-current]"), /t2 = int/);
  await picture("inference");
  await page.keyboard.press("ArrowLeft");
  assert.equal(await joined("#mirror .lit"), "(f 3)");
  await press("Last");
  assert.match(await text("#view"), /Result \(\(int -> int\) -> \(int -> int\)\)/);
});

test("steps mark the redex and show the store", async () => {
  await open("checked-ext", "let r = newref(1) in begin setref(r, 2); deref(r) end");
  await page.getByRole("tab", { name: "Steps" }).click();
  await settled();
  assert.equal(await text("li[aria-current] mark"), "newref(1)");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  assert.equal(await text("li[aria-current] mark"), "setref(ℓ1, 2)");
  assert.match(await text("#view table"), /ℓ1\s+newref\(1\)/);
  await picture("steps");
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
  await picture("language");
});

test("changing the language offers to translate, and a reload loses nothing", async () => {
  await open("inferred", "proc (n) -(n, 1)", "derivation");
  await page.selectOption("#language", "funpp");
  await settled();
  await picture("translate");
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
  await picture("commands");
});

test("a link of the first format opens", async () => {
  await page.goto(`${address}#v=1&lang=rcfae&view=steps&program=%7B%2B+1+%C3%A9%7D&unchecked=1`);
  await settled();
  assert.equal(await page.inputValue("#program"), "{+ 1 é}");
  assert.equal(await text("mark"), "é");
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
  await picture("narrow");
});
