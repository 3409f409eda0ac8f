// The two editors, and that nothing typed is lost.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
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
  assert.match(await text("#verdict"), /^Not checked/);
  assert.equal(await page.locator(".report").count(), 1);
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

test("what was typed comes back from the drafts, after an example and another tab", async () => {
  await open("checked", "1");
  await type("-(7, 2)");
  await type("-(7, 3)");
  await page.selectOption("#example", { index: 1 });
  await settled();
  await newTab();
  await open("flang", "3");
  await type("{+ 3 4}");
  await press("Drafts");
  assert.deepEqual(await page.locator(".drafts code").allInnerTexts(), ["{+ 3 4}", "-(7, 3)"]);
  await page.locator(".drafts li", { hasText: "-(7, 3)" }).getByText("Open").click();
  await until("#language", "checked");
  assert.equal(await program(), "-(7, 3)");
});

test("the one draft of an earlier release opens, and stays when another is typed", async () => {
  await open("flang", "3");
  const draft = {
    lang: "checked",
    view: "result",
    program: "-(9, 1)",
    unchecked: false,
    definition: null,
  };
  await page.evaluate(
    (it) => localStorage.setItem(`draft of ${location.pathname}`, it),
    JSON.stringify(draft),
  );
  await newTab();
  await page.goto(address);
  await until("#program", "-(9, 1)");
  await open("flang", "3");
  await type("4");
  await press("Drafts");
  assert.deepEqual(await page.locator(".drafts code").allInnerTexts(), ["4", "-(9, 1)"]);
});

test("closing a changed language can be undone", async () => {
  await open("trcfae", "1", "language");
  await press("Change this language");
  await page.getByText("is defined").waitFor();
  await type("language mine extends trcfae\n", "#definition");
  await press("Close");
  await press("Undo");
  await until("#language", "");
  assert.equal(await page.inputValue("#definition"), "language mine extends trcfae\n");
});

test("a program is downloaded, opened again and shared", async () => {
  await open("checked", "-(7, 2)");
  const [saved] = await Promise.all([page.waitForEvent("download"), press("Download")]);
  const name = saved.suggestedFilename();
  await open("flang", "3");
  await page.setInputFiles("#file", {
    name,
    mimeType: "text/plain",
    buffer: await readFile(await saved.path()),
  });
  await until("#language", "checked");
  assert.equal(await program(), "-(7, 2)");
  await page.setInputFiles("#file", {
    name,
    mimeType: "text/plain",
    buffer: Buffer.from([255, 0]),
  });
  await page.getByText("cannot be read as text").waitFor();
  await press("Share");
  await page.getByText("The link is copied").waitFor();
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), page.url());
  await press("Help");
  await page.getByRole("link", { name: "Errors and their codes" }).click();
  await page.getByText("E0301").waitFor();
});

test("an error is reached from the verdict, shown under the pointer, and marked when it runs", async () => {
  await open("trcfae", "{+ 1\n   true}");
  await page.locator("#verdict").getByRole("button", { name: "line 2" }).click();
  const selected = (it) => it.value.slice(it.selectionStart, it.selectionEnd);
  assert.equal(await page.locator("#program").evaluate(selected), "true");
  const box = await page.locator("#mirror .error").boundingBox();
  await page.mouse.move(box.x + 5, box.y + 5);
  assert.match(await text("#tip"), /this is a bool, but \+ needs/);
  await open("poly", "-(1, car(emptylist))");
  assert.match(await text("#verdict"), /E0404.*when it runs/);
  assert.match(await joined("#mirror .error"), /emptylist/);
});

test("the arrow keys move through the examples, and only Enter opens one", async () => {
  await open("inferred", "1");
  await page.focus("#example");
  await keys("ArrowDown", "ArrowDown");
  assert.equal(await program(), "1");
  await keys("Enter");
  assert.notEqual(await program(), "1");
});
