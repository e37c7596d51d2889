import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { after, before, test } from "node:test";

import { eventually, launch, newPage, onMap, serve, share } from "./browser.js";

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

const orange = (r, g, b) => r > 190 && g > 70 && g < 125 && b < 60;
const blue = (r, g, b) => b > r + 40;
const marked = (r, g, b) => r > 200 && g < 70 && b > 70;

async function open(t, options) {
  const url = await serve(t, options);
  const page = await newPage(browser);
  t.after(() => page.close());
  await page.goto(`${url}/#4/48/10`);
  return { url, page };
}

const drawn = (page, collection) =>
  onMap(page, (map, name) => map.queryRenderedFeatures().filter((f) => f.sourceLayer === name).length, collection);
const overlay = (page, name) => onMap(page, async (map, source) => (await map.getSource(source).getData()).features.length, name);

async function pixel(page, lonLat) {
  const { x, y } = await onMap(page, (map, place) => map.project(place), lonLat);
  const box = await page.locator("#map").boundingBox();
  return [box.x + x, box.y + y];
}

const choose = (page, name) => page.getByRole("button", { name, exact: true }).click();

test("draws, switches and colours the collections, offline", async (t) => {
  const { page } = await open(t);
  await eventually(async () => assert.ok((await share(page, "#map", orange)) > 0.002 && (await drawn(page, "rivers")) > 3));
  await page.getByLabel("Show places").uncheck();
  await eventually(async () => assert.equal(await share(page, "#map", orange), 0));

  const before = await share(page, "#map", blue);
  await page.getByLabel("Colour by").selectOption("population");
  await eventually(async () => assert.ok((await share(page, "#map", blue)) > before + 0.1));
  assert.equal(await page.locator("#legend span").count(), 5);

  await page.getByLabel("Index", { exact: true }).selectOption("1");
  await eventually(async () => assert.ok((await overlay(page, "tree")) >= 2));
  assert.deepEqual([page.errors, page.fromCDN], [[], []]);
});

test("each tool marks its answer and shows a curl line that gives it", async (t) => {
  const { page } = await open(t);
  const repeatCurl = async () => (await fetch(/'(.*)'/.exec(await page.locator("#curl").textContent())[1])).json();
  await choose(page, "places");

  await choose(page, "Box");
  await page.mouse.move(...(await pixel(page, [5, 52])));
  await page.mouse.down();
  await page.mouse.move(...(await pixel(page, [15, 47])), { steps: 3 });
  await page.mouse.up();
  await page.getByText("features in the box").waitFor();
  const { numberMatched } = await repeatCurl();
  assert.ok(numberMatched > 20);
  await eventually(async () => assert.ok((await overlay(page, "found")) === numberMatched && (await share(page, "#map", marked)) > 0.001));

  await choose(page, "Nearest");
  await page.mouse.click(...(await pixel(page, [13.8, 52.7])));
  await page.getByText("The nearest 5 features").waitFor();
  assert.match(await page.locator("#matches li").first().textContent(), /^Berlin\d+\.\d km$/);

  await choose(page, "rivers");
  await choose(page, "Join");
  await page.getByLabel("Predicate").selectOption("crosses");
  await choose(page, "Run");
  await page.getByText("pairs in view").waitFor();
  assert.equal(await page.locator("#matches li").first().textContent(), "Danube6 pairs");
  assert.equal(await overlay(page, "found"), (await repeatCurl()).numberMatched);
  assert.deepEqual(page.errors, []);
});

test("a dropped file shows with its warnings, its values as text, and later edits", async (t) => {
  const { page, url } = await open(t);
  const markup = "<img src=x onerror=window.ran=1>";
  const drop = async (name, text) => {
    const dataTransfer = await page.evaluateHandle((file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([file.text], file.name));
      return transfer;
    }, { name, text });
    await page.dispatchEvent("body", "drop", { dataTransfer });
  };
  await page.getByLabel("Show places").waitFor();
  await drop("bad.csv", "lon,lat\n1,200");
  await page.getByText("line 2").waitFor();
  await drop("My Field.geojson", `{"type":"Feature","id":"a/b","properties":{"${markup}":"${markup}","big":9007199254740993},
    "geometry":{"type":"Polygon","coordinates":[[[-30,0],[-20,0],[-20,10],[-30,10]]]}}`);
  await page.getByText("Rings that did not end").waitFor();
  await eventually(async () => assert.ok((await drawn(page, "My_Field")) > 0));

  await page.mouse.click(...(await pixel(page, [-25, 5])));
  assert.equal(await page.locator(".maplibregl-popup table").textContent(), `${markup}${markup}big9007199254740993`);
  assert.equal(await page.evaluate(() => window.ran), undefined);

  await fetch(`${url}/collections/My_Field/items/a%2Fb`, { method: "DELETE" });
  await eventually(async () => assert.equal(await drawn(page, "My_Field"), 0));
  assert.deepEqual(page.errors, []);
});

for (const client of ["MapLibre", "Leaflet"]) {
  test(`the ${client} snippet draws the collection from another origin`, async (t) => {
    const { page } = await open(t);
    await choose(page, "Use");
    await page.getByLabel("Client").selectOption(client);
    const snippet = await page.locator("#snippet").textContent();
    const site = createServer((_, response) => response.setHeader("Content-Type", "text/html").end(snippet)).listen(0, "127.0.0.1");
    t.after(() => site.close().closeAllConnections());
    await once(site, "listening");
    await page.goto(`http://127.0.0.1:${site.address().port}/`);
    await eventually(async () => {
      const land = await share(page, "#map", (r, g, b) => b > r + 25);
      assert.ok(land > 0.1 && land < 0.6, `${land} of the map is land`);
    });
    assert.deepEqual(page.errors, []);
  });
}

test("a basemap lies under the data", async (t) => {
  const other = await serve(t);
  const { page } = await open(t, { flags: ["--basemap", `${other}/tiles/countries/{z}/{x}/{y}.png?color=00f`] });
  await eventually(async () => assert.ok((await share(page, "#map", blue)) > 0.4 && (await share(page, "#map", orange)) > 0.002));
});

test("a token opens the map and its feed, and stays out of every URL", async (t) => {
  const { url, page } = await open(t, { env: { PLAT_TOKEN: "write-secret", PLAT_READ_TOKEN: "read-secret" } });
  const urls = [];
  page.on("request", (request) => urls.push(request.url()));
  await page.getByLabel("Bearer token").fill("write-secret");
  await page.keyboard.press("Enter");
  await eventually(async () => assert.ok((await drawn(page, "rivers")) > 3));
  await page.getByText("live", { exact: true }).waitFor();
  await fetch(`${url}/collections/rivers`, { method: "DELETE", headers: { Authorization: "Bearer write-secret" } });
  await eventually(async () => assert.equal(await drawn(page, "rivers"), 0));
  assert.deepEqual(urls.filter((each) => each.includes("secret")), []);
});

test("a page on another origin can read a tokenless server but not write to it", async (t) => {
  const { url, page } = await open(t);
  const site = createServer((_, response) => response.setHeader("Content-Type", "text/html").end("<body>")).listen(0, "127.0.0.1");
  t.after(() => site.close().closeAllConnections());
  await once(site, "listening");
  await page.goto(`http://127.0.0.1:${site.address().port}/`);
  const names = await page.evaluate(async (url) => {
    const body = '{"type":"Point","coordinates":[1,2]}';
    await fetch(`${url}/collections/posted/items`, { method: "POST", mode: "no-cors", body });
    await fetch(`${url}/collections/rivers`, { method: "DELETE" }).catch(() => {});
    return (await (await fetch(`${url}/collections`)).json()).collections.map((c) => c.id);
  }, url);
  assert.deepEqual(names, ["countries", "places", "rivers"]);
});
