// Drives the playground in headless Chromium. GAMUT is the binary, which serves the page unless
// SITE is the folder of a static site with the sheet. CHROMIUM is the browser.

import assert from "node:assert/strict";
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { after, afterEach, before, beforeEach } from "node:test";
import { chromium } from "playwright-core";

export const site = process.env.SITE;
export const binary = process.env.GAMUT ?? "../../target/release/gamut";
export const sheet = "../../examples/sheets/week5.md";
export let address, page;
let stop, browser, faults;

/** A plain file host, which has the site under a path and does not know what WebAssembly is. */
async function host() {
  const types = { html: "text/html", css: "text/css", js: "text/javascript" };
  const server = createServer(async ({ url }, response) => {
    const name = url.match(/^\/course\/types\/([\w.]*)$/)?.[1];
    const file = name === "" ? "index.html" : name;
    const body = await readFile(`${site}/${file}`).catch(() => null);
    const type = types[file?.split(".").at(-1)] ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "Content-Type": type }).end(body);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return [`http://127.0.0.1:${server.address().port}/course/types/`, () => server.close()];
}

async function serve() {
  const server = spawn(binary, ["serve", "--port", "0", "--json", sheet]);
  return [JSON.parse(await once(server.stdout, "data")).url, () => server.kill()];
}

before(async () => {
  [address, stop] = await (site ? host() : serve());
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();
  browser = await chromium.launch({ executablePath });
});

after(async () => {
  await browser?.close();
  stop();
});

/** Opens another tab of the same browser, which is then the one to test. */
export async function newTab(context = page.context()) {
  page = await context.newPage();
  page.setDefaultTimeout(20_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
}

beforeEach(async () => {
  const viewport = { width: 1440, height: 900 };
  faults = [];
  await newTab(
    await browser.newContext({ viewport, permissions: ["clipboard-read", "clipboard-write"] }),
  );
});

afterEach(async () => {
  await page.context().close();
  assert.deepEqual(faults, []);
});

export const settled = () => page.waitForSelector('#view[aria-busy="false"]');
export const text = (selector) => page.locator(selector).innerText();
export const joined = async (selector) => (await page.locator(selector).allTextContents()).join("");
export const press = (name) => page.getByRole("button", { name }).first().click();
export const program = () => page.inputValue("#program");

export async function open(lang, program, view = "result") {
  await page.goto("about:blank");
  await page.goto(`${address}#${new URLSearchParams({ v: "1", lang, view, program })}`);
  await settled();
}

export async function type(program, editor = "#program") {
  await page.fill(editor, program);
  await settled();
}

export async function show(name) {
  await page.getByRole("tab", { name }).click();
  await settled();
}

/** Waits until a field has this value, as it does only some time after Back. */
export async function until(selector, value) {
  const has = ([selector, value]) => document.querySelector(selector).value === value;
  await page.waitForFunction(has, [selector, value]);
  await settled();
}
