// Similar, nearest, box, join, dissolve and the index.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { eventually, share } from "../browser.js";
import { becomes, collectionOf, feature, featuresOf, open, square } from "../workbench.js";

const marked = (r, g, b) => r > 200 && g < 70 && b > 70;
const listed = (bench) => bench.page.locator("#matches .label").allTextContents();

test("finds similar features by shape, values and route", async (t) => {
  const bench = await open(t, "feature=parcels/1&basemap=off", { examples: ["parcels", "storms"] });
  const { page } = bench;
  const parcels = featuresOf("parcels").map((f) => f.properties);
  await bench.press("Find similar");
  await page.getByText(`most like ${parcels[0].address} by shape`).waitFor();
  const outlines = (await listed(bench)).map((address) => parcels.find((parcel) => parcel.address === address).outline);
  assert.deepEqual(outlines.slice(0, 3), Array(3).fill(parcels[0].outline));
  assert.equal(await page.locator("#matches svg path.Polygon").count(), 10);
  assert.ok((await share(page, "#matches svg >> nth=0", (r, g, b) => b > r + 15)) > 0.15);

  await bench.field("Compare").selectOption("values");
  for (const box of await page.locator("#similar-values input").all()) await box.setChecked((await box.inputValue()) === "price");
  await bench.press("Find");
  await page.getByText(`most like ${parcels[0].address} by values`).waitFor();
  const gap = (parcel) => Math.abs(parcel.price - parcels[0].price);
  const gaps = (await listed(bench)).map((address) => gap(parcels.find((parcel) => parcel.address === address)));
  assert.deepEqual(gaps, parcels.slice(1).map(gap).sort((a, b) => a - b).slice(0, 10));

  const [first] = JSON.parse(await bench.runCurl()).features;
  await page.locator("#matches button").first().click();
  await becomes(() => bench.overlay("selected"), [first.geometry]);
  assert.equal(await page.locator("#matches li").filter({ visible: true }).count(), 10);

  await page.goto(`${bench.url}/#feature=storms/3&basemap=off`);
  await page.getByText("Like Made-up 3 in storms").waitFor();
  await bench.press("Find");
  await page.getByText("most like Made-up 3 by route").waitFor();
  assert.deepEqual(await listed(bench), JSON.parse(await bench.runCurl()).features.map((f) => f.properties.name));
  assert.equal(await page.locator("#matches svg path.LineString").count(), 10);
});

test("box, nearest and the index mark their answers", async (t) => {
  const bench = await open(t, "map=4/48/10&basemap=off", { examples: ["places"] });
  const { page } = bench;
  await bench.press("Analyse");
  await bench.press("Box");
  await bench.drag([5, 52], [15, 47]);
  await page.getByText("features in the box").waitFor();
  const { numberMatched } = JSON.parse(await bench.runCurl());
  assert.ok(numberMatched > 20);
  await eventually(async () => assert.ok((await bench.overlay("found")).length === numberMatched && (await share(page, "#map", marked)) > 0.001));
  const file = await bench.download(() => bench.press("Download"));
  assert.deepEqual([file.name, JSON.parse(readFileSync(file.path)).features.length], ["places-box.geojson", numberMatched]);

  await bench.press("Nearest");
  await bench.click([13.8, 52.7]);
  await page.getByText("The nearest 5 features").waitFor();
  assert.match(await page.locator("#matches li").first().textContent(), /^Berlin\d+\.\d km$/);

  await bench.press("Index");
  await bench.field("Show cells of").selectOption("1");
  await eventually(async () => assert.ok((await bench.overlay("tree")).length >= 2));
});

test("colours by a join, and saves a join and a dissolve", async (t) => {
  const cell = (id, west, side) => feature(id, "Polygon", [square(west, 0, 2)], { side });
  const cells = collectionOf(cell("a", -4, "west"), cell(2, -2, "west"), cell("c", 2, "east"));
  const dots = collectionOf(...[[-3, 1], [-3.5, 1], [-1, 40]].map(([lon, weight], i) => feature(i + 1, "Point", [lon, 1], { weight })));
  const bench = await open(t, "map=5/1/0&active=cells&basemap=off", { examples: [], data: { cells, dots } });
  const labelsOnMap = async () => {
    const legend = await bench.legend();
    const painted = Object.entries(await bench.colours("cells"));
    return Object.fromEntries(painted.map(([id, colour]) => [id, legend.find((row) => row.colour === colour)?.label]));
  };
  await bench.press("Analyse");
  await bench.press("Join");
  await bench.press("Colour the map");
  await becomes(labelsOnMap, { a: "2", 2: "1", c: "none" });
  await bench.field("Take their").selectOption("sum(weight)");
  await bench.press("Colour the map");
  await becomes(labelsOnMap, { a: "2 – 39", 2: "40", c: "none" });
  await bench.api("collections/dots/items/3", { method: "PATCH", body: '{"geometry":{"coordinates":[3,1]}}' });
  await becomes(labelsOnMap, { a: "2 – 39", 2: "none", c: "40" });

  await bench.press("Save as…");
  await bench.press("Save");
  await bench.page.getByText("Saved 3 features as cells-dots").waitFor();
  const joined = (await bench.items("cells-dots")).map(({ id, properties }) => [id, properties.join_count, properties.sum_weight]);
  assert.deepEqual(joined, [[2, 0, null], ["a", 2, 2], ["c", 1, 40]]);

  await bench.press("Dissolve");
  await bench.field("Unite by").selectOption("side");
  await bench.field("With their").selectOption("sum(join_count)");
  await bench.press("Save as…");
  await bench.field("Name").fill("dots");
  await bench.press("Save");
  await bench.press("Replace");
  await bench.page.getByText("Saved 2 features as dots").waitFor();
  const sides = (await bench.items("dots")).map(({ properties }) => Object.values(properties).join());
  assert.deepEqual(sides.sort(), ["east,1,1", "west,2,2"]);
});
