// The table, the search and the filter.

import assert from "node:assert/strict";
import { test } from "node:test";

import { eventually } from "../browser.js";
import { becomes, collectionOf, feature, featuresOf, open } from "../workbench.js";

const places = featuresOf("places").map(({ geometry, properties }, i) => ({ id: i + 1, at: geometry.coordinates, ...properties }));
const named = (name) => places.find((place) => place.name === name);

test("the table pages, sorts and follows the selection", async (t) => {
  const bench = await open(t, "map=5/50/12&basemap=off", { examples: ["places"] });
  const { page } = bench;
  const sizes = places.map((place) => place.population).sort((a, b) => a - b).map(String);
  await bench.press("population");
  await becomes(() => bench.column(3), sizes.slice(0, 50));
  await bench.press("Next page");
  await becomes(() => bench.column(3), sizes.slice(50, 100));
  assert.equal(await page.textContent("#range"), "51–100 of 2,061");
  assert.deepEqual(JSON.parse(await bench.runCurl()).features.map((f) => String(f.properties.population)), sizes.slice(50, 100));
  await bench.press("Previous page");
  await becomes(() => bench.column(3), sizes.slice(0, 50));
  await bench.press("population");
  await becomes(() => bench.column(3), sizes.toReversed().slice(0, 50));

  const current = () => page.locator("#rows [aria-current] td").first().textContent();
  await bench.untilDrawn("places");
  await bench.click(named("Prague").at);
  await becomes(current, "Prague");
  await page.getByRole("cell", { name: "Tokyo" }).click();
  await becomes(() => bench.overlay("selected"), [{ type: "Point", coordinates: named("Tokyo").at }]);
  assert.equal(await current(), "Tokyo");

  await bench.field("Only in view").check();
  const inView = await bench.onMap((map, all) => all.filter(({ at }) => map.getBounds().contains(at)).map(({ name }) => name), places);
  assert.ok(inView.includes("Tokyo"));
  await becomes(async () => (await bench.column(1)).sort(), inView.sort());
});

test("a search and a filter narrow the table and the tiles", async (t) => {
  const bench = await open(t, "map=0/20/0&basemap=off", { examples: ["places"] });
  const { page } = bench;
  const shows = async (test) => {
    const want = places.filter(test).map(({ id }) => id).sort();
    assert.ok(want.length > 0);
    await becomes(async () => [(await bench.column(0)).map(Number).sort(), await bench.drawn("places")], [want, want]);
  };
  await bench.field("Search").pressSequentially("YORK");
  await shows(({ name }) => /york/i.test(name));
  await bench.field("Search").fill("zurich");
  await shows(({ name }) => name === "Zürich");
  await bench.field("Search").fill("35676000");
  await shows(({ name }) => name === "Tokyo");
  await bench.field("Search").fill("mex");
  await bench.field("Search in").selectOption("name");
  await bench.field("Match").selectOption("start");
  await shows(({ name }) => name.startsWith("Mex"));

  await bench.field("Filter").fill("population > 5e6 OR name = 'Paris'");
  await shows(({ name }) => name === "Mexico City");
  assert.equal(JSON.parse(await bench.runCurl()).numberMatched, 1);

  await bench.field("Filter").fill("name = '😀' AND AND x");
  await page.keyboard.press("Enter");
  await page.getByText("expected a property or a value").waitFor();
  assert.equal(await page.locator("#filter-error code").innerHTML(), "name = '😀' AND <mark>AND</mark> x");
  await becomes(() => bench.field("Filter").evaluate((box) => [box.selectionStart, box.ariaInvalid]), [16, "true"]);
  await shows(({ name }) => name === "Mexico City");

  await bench.field("Filter").fill("");
  await bench.field("Search").fill("");
  await becomes(() => page.textContent("#range"), "1–50 of 2,061");
  assert.ok(await page.locator("#filter-error").isHidden());
});

test("tiles that were on their way during a search or an edit are not left on the map", async (t) => {
  const data = { dots: collectionOf(...["ab", "ac", "bc"].map((name, i) => feature(i + 1, "Point", [1 + i, 2], { name }))) };
  const bench = await open(t, "map=5/2/2&show=&active=dots&basemap=off", { examples: [], data });
  // Holds back the answers to the tile requests that an action causes, until a second action is done.
  const overtake = async (slow, quick) => {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    let held = 0;
    let holding = true;
    await bench.page.route("**/tiles/**", async (route) => {
      if (!holding) return route.fallback();
      const response = await route.fetch();
      held += response.status() === 200;
      await released;
      return route.fulfill({ response }).catch(() => {});
    });
    await slow();
    await eventually(() => assert.ok(held));
    holding = false;
    await quick();
    await bench.onMap(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
    release();
  };
  const listed = (ids) => becomes(() => bench.column(0), ids);

  await overtake(() => bench.field("Show dots").check(), () => bench.field("Search").fill("a").then(() => listed(["1", "2"])));
  await becomes(() => bench.drawn("dots"), [1, 2]);
  await bench.field("Show dots").uncheck();
  await overtake(() => bench.field("Show dots").check(), () => bench.api("collections/dots/items/1", { method: "DELETE" }).then(() => listed(["2"])));
  await becomes(() => bench.drawn("dots"), [2]);
});

test("names and values stay text, in the page, a search and a shell", async (t) => {
  const markup = `<img src=x onerror=window.ran=1>"'`;
  const awkward = "it's 50%_\\n $(echo) `echo`";
  const odd = collectionOf(
    feature("a/b ?#", "Point", [0, 0], { [markup]: markup, geometry: awkward, big: "BIG", ["__proto__"]: 1 }),
    feature("c", "Point", [1, 1], { [markup]: "plain", geometry: "it's 50ab", big: 1 }),
  ).replace('"BIG"', "9007199254740993");
  const bench = await open(t, "map=5/0/0&basemap=off", { examples: [], data: { odd } });
  const { page } = bench;
  await bench.api("collections/odd", { method: "PATCH", body: JSON.stringify({ title: markup, attribution: markup }) });
  await becomes(() => page.textContent("#collections .name"), markup);
  await bench.field("Colour by").selectOption(markup);
  await eventually(async () => assert.ok((await bench.legend()).some(({ label }) => label === markup)));

  await bench.field("Search").fill(awkward);
  await becomes(() => page.locator("#rows tr > *").allTextContents(), ["a/b ?#", markup, awkward, "9007199254740993", "1"]);
  assert.deepEqual(JSON.parse(await bench.runCurl()).features.map((f) => f.id), ["a/b ?#"]);

  await becomes(() => bench.drawn("odd"), ["a/b ?#"]);
  await bench.click([0, 0]);
  await becomes(() => bench.field(markup).inputValue(), markup);
  assert.deepEqual(await page.evaluate(() => [window.ran, document.querySelectorAll("img[src=x]").length]), [undefined, 0]);

  await bench.api(`collections/odd/items/${encodeURIComponent("a/b ?#")}`, { method: "DELETE" });
  await becomes(async () => [await bench.drawn("odd"), await bench.column(0), await bench.overlay("selected")], [[], [], []]);
});
