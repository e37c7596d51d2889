// Bearings, legends, links and snippets.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";

import { eventually, newPage, serve, share } from "./browser.js";
import { assertNear, becomes, browser, featuresOf, open } from "./workbench.js";

const orange = (r, g, b) => r > 190 && g > 70 && g < 125 && b < 60;
const blue = (r, g, b) => b > r + 40;
const sea = (r, g, b) => r === 0xdb && g === 0xe6 && b === 0xee;

test("draws its own basemap under several collections, with a scale and the pointer's position", async (t) => {
  const bench = await open(t, "4/48/10", { examples: ["places", "rivers"] });
  const { page } = bench;
  const basemapAt = (lonLat) => bench.onMap((map, place) => map.queryRenderedFeatures(map.project(place), { layers: ["land"] }).length, lonLat);
  const inBasemap = (layer) => bench.onMap((map, id) => map.queryRenderedFeatures({ layers: [id] }).map((f) => f.properties.name), layer);
  await eventually(async () => assert.ok((await inBasemap("places")).includes("Vienna")));
  assert.deepEqual([await basemapAt([2, 47]), await basemapAt([-4, 46])], [1, 0]);
  assert.ok((await inBasemap("borders")).length > 10);
  await eventually(async () => assert.ok((await share(page, "#map", orange)) > 0.002 && (await bench.drawn("rivers")).length > 3));
  assert.ok((await share(page, "#map", sea)) > 0.05);

  await page.mouse.move(...(await bench.pixel([16.37, 48.21])));
  assertNear((await page.textContent("#position")).split(",").map(Number), [16.37, 48.21], 0.05);
  assert.match(await page.textContent(".maplibregl-ctrl-scale"), /^\d00\skm$/);

  await page.getByLabel("Show places").uncheck();
  await page.getByLabel("Basemap").uncheck();
  await eventually(async () => assert.ok((await share(page, "#map", (...pixel) => orange(...pixel) || sea(...pixel))) < 0.0002));
});

test("--basemap takes the place of that", async (t) => {
  const other = await serve(t, { examples: ["countries"] });
  const flags = ["--basemap", `${other}/tiles/countries/{z}/{x}/{y}.png?color=00f`];
  const { page } = await open(t, "4/48/10", { examples: ["places"], flags });
  await eventually(async () => assert.ok((await share(page, "#map", blue)) > 0.4 && (await share(page, "#map", orange)) > 0.002));
});

test("legends are of the whole collection, wherever the map is", async (t) => {
  const bench = await open(t, "map=5/48/10&show=places&active=places&basemap=off", { examples: ["places", "storms"] });
  const places = featuresOf("places").map((f) => f.properties);

  await bench.field("Colour by").selectOption("population");
  await eventually(async () => assert.equal((await bench.legend()).length, 5));
  const classes = (await bench.legend()).map(({ label, colour }) => ({ range: label.replaceAll(",", "").split(" – ").map(Number), colour }));
  const classOf = ({ population }) => classes.find(({ range }) => population >= range[0] && population <= range[1]);
  for (const each of classes) assertNear([places.filter((place) => classOf(place) === each).length], [places.length / 5], 10);
  await eventually(async () => {
    const painted = Object.entries(await bench.colours("places"));
    assert.ok(painted.length > 20);
    for (const [id, colour] of painted) assert.equal(colour, classOf(places[id - 1]).colour);
  });

  await bench.field("Colour by").selectOption("country");
  const sizes = [...new Set(places.map(({ country }) => country))]
    .map((name) => [name, places.filter(({ country }) => country === name).length]).sort((a, b) => b[1] - a[1]);
  const rest = sizes.slice(10).reduce((sum, [, size]) => sum + size, 0);
  const want = [...sizes.slice(0, 10), ["other", rest]].map(([label, size]) => [label, size.toLocaleString("en-GB")]);
  await becomes(async () => (await bench.legend()).map(({ label, count }) => [label, count]), want);

  await bench.page.getByLabel("Show places").uncheck();
  await bench.press("storms", "#collections");
  await becomes(() => bench.page.textContent("#layers .active-title"), "storms");
  await bench.field("Colour by").selectOption("year");
  await eventually(async () => assert.match((await bench.legend()).map(({ label }) => label).join(), /^(\d{4} – \d{4},?){5}$/));
});

test("a link shows the same map", async (t) => {
  const bench = await open(t, "map=4/48/10&basemap=off");
  const { page } = bench;
  await page.getByLabel("Show rivers").uncheck();
  await bench.press("places", "#collections");
  await becomes(() => page.textContent("#layers .active-title"), "places");
  await bench.field("Colour by").selectOption("population");
  await bench.field("Filter").fill("population > 1e6 AND country <> 'A&B #1 + 100%'");
  await bench.field("Search").fill("ber");
  await becomes(async () => (await bench.column(1)).includes("Berlin") && (await bench.column(1)).length < 9, true);
  await page.getByRole("cell", { name: "Berlin" }).click();
  await page.getByText("places / ").first().waitFor();
  await bench.onMap((map) => void map.jumpTo({ center: [12.5, 51.25], zoom: 4.5 }));
  await page.waitForURL(/map=4.5\/51.25\/12.5&.*feature=.*filter:places/);

  const state = async (of) => ({
    view: await of.onMap((map) => [map.getZoom(), ...map.getCenter().toArray()]),
    drawn: [await of.drawn("places"), await of.drawn("rivers"), (await of.drawn("countries")).length > 5],
    boxes: [await of.field("Filter").inputValue(), await of.field("Search").inputValue()],
    selected: await of.overlay("selected"),
    rows: await of.column(1),
    legend: await of.legend(),
  });
  const other = new bench.constructor(await newPage(browser), bench.url);
  t.after(() => other.page.close());
  await other.page.goto(page.url());
  await other.ready();
  await eventually(async () => assert.deepEqual(await state(other), await state(bench)));
  const { drawn, selected } = await state(other);
  assert.deepEqual([drawn[0].length, drawn[1].length, selected.length], [1, 0, 1]);

  // What a link names may be gone, or nonsense.
  await page.goto(`${bench.url}/#map=x/99/&show=rivers,gone&feature=rivers/9999&colour:rivers=gone&join:places=gone`);
  await page.getByRole("alert").getByText("rivers has no feature 9999").waitFor();
  await bench.untilDrawn("rivers");
  await bench.press("Dismiss");
  assert.equal(await page.locator(".notice").count(), 0);
});

test("the snippets draw the collection from another origin", async (t) => {
  const bench = await open(t, "map=4/48/10&show=&active=countries&basemap=off", { examples: ["countries"] });
  await bench.press("Export");
  for (const client of ["MapLibre", "Leaflet"]) {
    await bench.field("Use it in").selectOption(client);
    const snippet = await bench.page.textContent("#snippet");
    const site = createServer((_, response) => response.setHeader("Content-Type", "text/html").end(snippet)).listen(0, "127.0.0.1");
    t.after(() => site.close().closeAllConnections());
    await once(site, "listening");
    const page = await newPage(browser);
    await page.goto(`http://127.0.0.1:${site.address().port}/`);
    await eventually(async () => {
      const land = await share(page, "#map", (r, g, b) => b > r + 25);
      assert.ok(land > 0.1 && land < 0.6, `${land} of the ${client} map is land`);
    });
    assert.deepEqual(page.errors, []);
    await page.close();
  }
});
