// Tokens and other origins.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { test } from "node:test";

import { example, newPage, serve } from "./browser.js";
import { becomes, browser, open } from "./workbench.js";

async function giveToken(bench, reason, token) {
  await bench.page.getByRole("dialog").getByText(reason).waitFor();
  await bench.field("Bearer token").fill(token);
  await bench.page.keyboard.press("Enter");
}

test("a write asks for the token, and then goes ahead", async (t) => {
  const env = { PLAT_TOKEN: "write-secret" };
  const bench = await open(t, "feature=storms/1&basemap=off", { examples: ["storms"], env });
  await bench.press("Delete");
  await bench.press("Cancel");
  await becomes(() => bench.page.textContent("#saved"), "Not saved");
  assert.equal((await bench.items("storms")).length, 80);

  await bench.press("Delete");
  await giveToken(bench, "needs a token", "wrong");
  await giveToken(bench, "refused the token", "write-secret");
  await becomes(async () => (await bench.items("storms")).length, 79);
  assert.match(await bench.curlLine(), /^curl -X DELETE -H "Authorization: Bearer \$PLAT_TOKEN" -H 'If-Match: /);
});

test("a read token opens the map and its feed, and no token is in a URL", async (t) => {
  const env = { PLAT_TOKEN: "write-secret", PLAT_READ_TOKEN: "read-secret" };
  const bench = await open(t, "map=4/48/10&basemap=off", { examples: ["rivers"], env, ready: false });
  const { page } = bench;
  const urls = [];
  page.on("request", (request) => urls.push(request.url()));
  await giveToken(bench, "needs a token", "read-secret");
  await bench.ready();
  await bench.untilDrawn("rivers");
  await bench.press("Export");
  const file = await bench.download(() => bench.press("Download"));
  assert.equal(JSON.parse(readFileSync(file.path)).features.length, 193);

  await page.setInputFiles("#files", example("storms"));
  await giveToken(bench, "needs the write token", "write-secret");
  await page.getByText("80 features in storms").waitFor();
  await bench.api("collections/rivers", { method: "DELETE" });
  await becomes(() => page.locator("#collections .name").allTextContents(), ["storms"]);
  assert.deepEqual([...urls, page.url(), await page.content()].filter((each) => each.includes("-secret")), []);
});

test("a read-only server offers no edits, and a hidden tab holds no connection but catches up", async (t) => {
  const readOnly = await open(t, "feature=storms/1&basemap=off", { examples: ["storms"], flags: ["--read-only"] });
  assert.deepEqual([await readOnly.button("Polygon").count(), await readOnly.button("Delete").count()], [0, 0]);
  assert.equal(await readOnly.field("name").isEditable(), false);

  const bench = await open(t, "basemap=off", { examples: ["storms"] });
  const setHidden = (value) => bench.page.evaluate((hidden) => {
    Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
  }, value);
  await Promise.all([bench.page.waitForEvent("requestfailed", (request) => request.url().endsWith("/changes")), setHidden(true)]);
  await bench.api("collections/storms/items/1", { method: "DELETE" });
  await setHidden(false);
  await becomes(() => bench.page.textContent("#range"), "1–50 of 79");
});

test("a page on another origin can read a tokenless server but not write to it", async (t) => {
  const url = await serve(t, { examples: ["rivers"] });
  const site = createServer((_, response) => response.setHeader("Content-Type", "text/html").end("<body>")).listen(0, "127.0.0.1");
  t.after(() => site.close().closeAllConnections());
  await once(site, "listening");
  const page = await newPage(browser);
  await page.goto(`http://127.0.0.1:${site.address().port}/`);
  const names = await page.evaluate(async (url) => {
    const body = '{"type":"Point","coordinates":[1,2]}';
    await fetch(`${url}/collections/posted/items`, { method: "POST", mode: "no-cors", body });
    await fetch(`${url}/collections/rivers`, { method: "DELETE" }).catch(() => {});
    return (await (await fetch(`${url}/collections`)).json()).collections.map((c) => c.id);
  }, url);
  assert.deepEqual(names, ["rivers"]);
});
