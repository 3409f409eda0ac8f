// Taking work out of the page and bringing it in: Share, Download and Open.

import { byId, download, element } from "./dom.js";

/** @import {Child} from "./dom.js" */

/** The most that the library takes, in bytes. */
const LARGEST = 64 << 10;

/**
 * @param {object} page
 * @param {() => Promise<string>} page.address
 * @param {() => [string, string][]} page.files  The name and the text of each.
 * @param {(name: string, text: string) => void} page.open
 * @param {(...children: Child[]) => void} page.say
 */
export function setUpFiles({ address, files, open, say }) {
  byId("share").onclick = async () => {
    const link = await address();
    try {
      await navigator.clipboard.writeText(link);
      say("The link is copied. It holds the program, the language and the view.");
    } catch {
      const field = /** @type {HTMLInputElement} */ (element("input.field"));
      say("Copy this link:", Object.assign(field, { value: link, ariaLabel: "Link" }));
      field.select();
    }
  };
  byId("download").onclick = () => files().forEach(([name, text]) => download(name, text));

  const chooser = /** @type {HTMLInputElement} */ (byId("file"));
  byId("open").onclick = () => chooser.click();
  chooser.onchange = async () => {
    const [file] = chooser.files ?? [];
    if (!file) return;
    // Otherwise the same file could not be chosen twice.
    chooser.value = "";
    if (file.size > LARGEST)
      return say(`${file.name} is larger than the 64 KiB that the page takes.`);
    const text = await file
      .arrayBuffer()
      .then((bytes) => new TextDecoder("utf-8", { fatal: true }).decode(bytes))
      .catch(() => null);
    if (text === null) say(`${file.name} cannot be read as text in UTF-8.`);
    else open(file.name, text.replace(/\r\n?/g, "\n"));
  };
}
