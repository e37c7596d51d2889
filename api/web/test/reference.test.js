import assert from "node:assert/strict";
import { test } from "node:test";

import { launch, newPage, serve } from "./browser.js";

test("the API reference loads offline, and tries a request with the read token", async (t) => {
  const token = "a-read-token-of-some-length";
  const url = await serve(t, { env: { PLAT_TOKEN: `${token}-to-write`, PLAT_READ_TOKEN: token } });
  const browser = await launch();
  t.after(() => browser.close());
  const page = await newPage(browser, { width: 1300, height: 900 });
  page.on("console", (message) => message.type() === "error" && page.errors.push(message.text()));
  const open = (title) => page.locator("[data-action=navigate]", { hasText: title }).first().click();

  await page.goto(`${url}/api?access_token=${token}`);
  await open("Authentication");
  await page.getByPlaceholder("api-token").first().fill(token);
  await page.getByRole("button", { name: "SET", exact: true }).first().click();
  await open("The features that match");
  await page.locator('input[data-pname="collectionId"]').fill("rivers");
  const answer = page.waitForResponse((response) => response.url().includes("/rivers/items"));
  await page.getByRole("button", { name: "TRY" }).click();
  assert.equal((await answer).status(), 200);

  assert.deepEqual([page.errors, page.fromCDN], [[], []]);
});
