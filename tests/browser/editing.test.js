// The two editors, and that nothing typed is lost.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  address,
  joined,
  newTab,
  open,
  page,
  press,
  program,
  settled,
  show,
  text,
  type,
  until,
} from "./support.js";

const keys = async (...names) => {
  for (const name of names) await page.keyboard.press(name);
};

test("brackets close themselves, Enter and Tab indent, and Ctrl-/ comments", async () => {
  await open("trcfae", "");
  await page.focus("#program");
  await page.keyboard.type("{+ {- 3 1}\n4}");
  assert.equal(await program(), "{+ {- 3 1}\n  4}");
  await keys("Home", "Tab", "Control+/");
  assert.equal(await program(), "{+ {- 3 1}\n    ; 4}");
  await keys("Control+/", "Shift+Tab", "End", "(", "Backspace");
  assert.equal(await program(), "{+ {- 3 1}\n  4}");
  await keys("Escape", "Tab");
  assert.notEqual(await page.evaluate(() => document.activeElement.id), "program");
  await open("stlc", "succ 0;");
  await page.focus("#program");
  await keys("Control+/");
  assert.equal(await program(), "/* succ 0; */");
  await keys("Control+/");
  assert.equal(await program(), "succ 0;");
});

test("a fix is applied with a click, and an error does not resize the editor", async () => {
  await open("trcfae", "1");
  const before = await page.locator("#editor").boundingBox();
  await type("; é\n{lambda {n : num} n}");
  assert.deepEqual(await page.locator("#editor").boundingBox(), before);
  await press("Write");
  await settled();
  assert.equal(await program(), "; é\n{fun {n : num} n}");
});

test("a binder shows its own type", async () => {
  await open("poly", "let same = proc (a) a in (same 1)");
  await page.focus("#program");
  await keys("Home", ...Array(5).fill("ArrowRight"));
  await page.getByText("same : ∀ty1. (ty1 -> ty1)").waitFor();
});

test("a pasted #lang line picks the language, and Undo takes back both", async () => {
  await open("trcfae", "{+ 1 2}");
  await page.evaluate(() => navigator.clipboard.writeText("#lang fun++\n{lam n Num n}"));
  await page.focus("#program");
  await keys("Control+a", "Control+v");
  await until("#language", "funpp");
  await keys("Control+z");
  await until("#language", "trcfae");
  assert.equal(await program(), "{+ 1 2}");
});

test("Undo takes back an example and a translation, and Back a language with its text", async () => {
  const mine = "proc (n) -(n, 1)";
  await open("inferred", mine);
  await page.selectOption("#example", { label: "occurs" });
  await settled();
  await keys("Control+z");
  await until("#program", mine);
  const translate = async () => {
    await page.selectOption("#language", "funpp");
    await press("Translate");
    await until("#program", "{lam n Num {- n 1}}\n");
  };
  await translate();
  await keys("Control+z");
  await until("#language", "inferred");
  assert.equal(await program(), mine);
  await translate();
  await page.goBack();
  await until("#language", "inferred");
  assert.equal(await program(), mine);
});

test("the draft survives closing the tab, and looking at a link", async () => {
  await open("checked", "1");
  await type("-(7, 2)");
  const closed = page;
  await newTab();
  await closed.close();
  await open("flang", "3");
  await newTab();
  await page.goto(address);
  await settled();
  assert.deepEqual([await page.inputValue("#language"), await program()], ["checked", "-(7, 2)"]);
});

test("a language is changed, tried, and handed out as a link", async () => {
  await open("trcfae", "{if true 1 false}", "language");
  await press("Change this language");
  await page.getByText("is defined").waitFor();
  const file = await page.inputValue("#definition");
  await type(file.replace("e1 : bool", "e1 : boool"), "#definition");
  assert.equal(await joined("#workshop .error"), "boool");
  assert.equal(await page.locator("pre.report").count(), 1);
  await type(file.replaceAll("Γ ⊢ e3 : A", "Γ ⊢ e3 : B"), "#definition");
  await show("Result");
  assert.equal(await text("#view .value >> nth=0"), "1");

  await press("Is it sound?");
  await page.getByText("Unsound").waitFor();
  await settled();
  assert.match(await program(), /^\{if/);
  await press("What changed?");
  await page.getByText("Unlike trcfae, it accepts").first().waitFor();
  await settled();
  assert.match(await text("#view"), /my-trcfae\s+✓ accepted[^]*\ntrcfae\s+✗ rejected/);

  const [link, changed] = [page.url(), await page.inputValue("#definition")];
  assert.ok(link.includes("#v=2&") && link.length < changed.length);
  await newTab(await page.context().browser().newContext());
  await page.goto(link);
  await settled();
  assert.equal(await page.inputValue("#definition"), changed);
  await press("Close");
  await until("#language", "trcfae");
  await page.goBack();
  await until("#language", "");
  await page.goto(link.slice(0, -200));
  await page.getByText("damaged").waitFor();
});

test("a link of the second format opens", async () => {
  const definition =
    "DcdBCoAgEAXQvaf463a1Du8i9ZMBNXFGMKK75-bBS6HEHiJhkqngMJZTYe24Ah1HbVSVu6gD3gU7Vz_Z_DcPiCL3ZFLT434";
  await page.goto(
    `${address}#v=2&lang=trcfae&view=result&program=%7B*+6+7%7D&definition=${definition}`,
  );
  await settled();
  assert.equal(await text("#view .value >> nth=0"), "42");
});

test("a calculus is checked as it is typed, and has a derivation and steps", async () => {
  await open("references", "!(ref 3) + 1");
  await show("Derivation");
  assert.match(await text("#view"), /T-Deref/);
  assert.doesNotMatch(await text("#view"), /null/);
  await show("Steps");
  assert.match(await text("#view"), /E-Ref/);
});
