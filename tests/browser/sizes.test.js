// Every view with a program of a course's size. SCREENSHOTS is a folder to save each in.

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test } from "node:test";
import { open, page, press, settled, show, text, type } from "./support.js";

const PROGRAM = `% The sum of the doubles of a list.
letrec
  map(f, l) =
    if null?(l)
    then emptylist
    else cons((f car(l)), (map f cdr(l)))
  sum(l) =
    if null?(l)
    then 0
    else -(car(l), -(0, (sum cdr(l))))
in let compose = proc (f, g)
                   proc (n) (f (g n))
in let double = proc (n) -(n, -(0, n))
in let previous = proc (n) -(n, 1)
in let total = newref(0)
in let step = (compose double previous)
in let numbers = list(3, 4, 5)
in begin
     setref(total,
            (sum (map step numbers)));
     if zero?(deref(total))
     then 0
     else
       (double deref(total))
   end`;

const { source: AXE } = createRequire(import.meta.url)("axe-core");

async function assertAccessible(name) {
  await page.evaluate(AXE);
  const options = { rules: { "target-size": { enabled: true } }, preload: false };
  const { violations } = await page.evaluate((it) => window.axe.run(it), options);
  const serious = violations.filter((it) => ["serious", "critical"].includes(it.impact));
  const places = serious.map(
    ({ id, nodes }) => `${id}: ${nodes[0].target} ${nodes[0].failureSummary}`,
  );
  assert.deepEqual(places, [], name);
}

async function picture(name) {
  const folder = process.env.SCREENSHOTS;
  if (folder)
    await page.screenshot({
      path: `${folder}/${page.viewportSize().width}-${name}.png`,
      fullPage: true,
    });
  const { width } = page.viewportSize();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width, name);
  await assertAccessible(name);
}

async function assertInSight(selector) {
  const [box, frame] = [
    await page.locator(selector).first().boundingBox(),
    await page.locator("#view").boundingBox(),
  ];
  assert.ok(box.y >= frame.y && box.y + box.height <= frame.y + frame.height + 1, selector);
  assert.ok(box.x >= frame.x && box.x < frame.x + frame.width, selector);
}

for (const [width, height] of [
  [1366, 768],
  [1024, 768],
  [390, 780],
]) {
  test(`every view can be read at ${width} by ${height}`, async () => {
    await page.setViewportSize({ width, height });
    await open("poly", PROGRAM);
    const tops = await page.getByRole("tab").evaluateAll((tabs) => tabs.map((it) => it.offsetTop));
    assert.equal(new Set(tops).size, 1);
    await picture("result");
    await show("Compare");
    await picture("compare");
    for (const name of ["Inference", "Steps"]) {
      await show(name);
      for (let turn = 0; turn < 14; turn++) await page.keyboard.press("ArrowRight");
      await assertInSight("li[aria-current]");
      await picture(name.toLowerCase());
    }
    await show("Derivation");
    assert.match(await text(".outline"), /Γ7 = Γ6, n : int/);
    await type(PROGRAM.replace("(double deref(total))", "(double total)"));
    await assertInSight(".culprit");
    await picture("outline");
    await page.locator(".claim", { hasText: "⊢ (double total) :" }).click();
    await press("Tree");
    assert.equal(await page.locator(".conclusion").count(), 3);
    await picture("tree");
    for (const name of ["Result", "Practice", "Reduce"]) {
      await show(name);
      await picture(`${name.toLowerCase()}-of-an-error`);
    }
    for (const name of ["Help", "Drafts"]) {
      await press(name);
      await picture(name.toLowerCase());
      await page.keyboard.press("Escape");
    }
    await show("Language");
    await press("Change this language");
    await page.getByText("is defined").waitFor();
    await settled();
    await picture("language");
  });
}

test("the panes can be resized, and a tree zoomed", async () => {
  await open("inferred", "proc (f) (f 1)", "derivation");
  const widthOf = async (selector) => (await page.locator(selector).first().boundingBox()).width;
  const before = await widthOf(".conclusion");
  await press("Zoom in");
  assert.ok((await widthOf(".conclusion")) > 1.2 * before);
  await page.hover("#between-panes");
  await page.mouse.down();
  await page.mouse.move(360, 400);
  await page.mouse.up();
  assert.equal(Math.round(await widthOf("#source")), 360);
});
