// Uploads and downloads.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { PMTiles } from "pmtiles";

import { eventually, example, scratch } from "../browser.js";
import { assertNear, becomes, featuresOf, open } from "../workbench.js";

const choose = (bench, name, text) => bench.page.setInputFiles("#files", { name, mimeType: "", buffer: Buffer.from(text, "latin1") });
const gdal = (program, ...args) => execFileSync(program, args, { encoding: "utf8", stdio: "pipe", maxBuffer: 1e8 });

function hasGDAL(t) {
  try {
    return Boolean(gdal("ogr2ogr", "--version"));
  } catch {
    t.skip("it needs GDAL");
    return false;
  }
}

test("an upload offers the option that its error or warning names, and tries again", async (t) => {
  const bench = await open(t, "basemap=off", { examples: [] });
  const { page } = bench;
  await choose(bench, "My sites.csv", "a,b,name\n530000,180000,\xcc\xee\xf1\xea\xe2\xe0\n");
  await page.getByText("no header that names a geometry").waitFor();
  assert.ok(await page.getByLabel("Coordinate system").isHidden());
  await bench.field("Geometry columns").fill("a,b");
  await bench.press("Try again");
  await page.getByText("cannot be longitude and latitude").waitFor();
  await bench.field("Coordinate system").fill("EPSG:27700");
  await bench.press("Try again");
  await page.getByText("read as Windows-1252").waitFor();
  await bench.field("Encoding").fill("windows-1251");
  await bench.press("Import again");
  await bench.press("Replace");
  await eventually(async () => assert.ok((await page.locator("#rows td").allTextContents()).includes("Москва")));
  assertNear((await bench.items("My_sites"))[0].geometry.coordinates, [-0.1284, 51.504], 0.001);
  await bench.untilDrawn("My_sites");
  await bench.press("Dismiss My sites.csv");

  await choose(bench, "trips.csv", "from_lon,from_lat,to_lon,to_lat\n1,2,3,4\n200,200,300,300\n");
  await bench.field("Geometry columns").selectOption("to_lon,to_lat");
  await bench.press("Try again");
  await bench.field("Leave out bad features").check();
  await bench.press("Try again");
  await page.getByText("1 feature in trips").waitFor();
  assert.deepEqual((await bench.items("trips"))[0].geometry.coordinates, [3, 4]);
  await bench.press("Dismiss trips.csv");

  const point = (lon) => ({ type: "GeometryCollection", geometries: [{ type: "Point", coordinates: [lon, 0] }] });
  await choose(bench, "two.json", JSON.stringify({ type: "Topology", arcs: [], objects: { wells: point(1), pumps: point(2) } }));
  for (const [layer, button] of [["wells", "Try again"], ["pumps", "Import again"]]) {
    await bench.field("Layer").selectOption(layer);
    await bench.press(button);
    await page.getByText(`1 feature in two_${layer}`).waitFor();
  }
  const [[well], [pump]] = [await bench.items("two_wells"), await bench.items("two_pumps")];
  assert.deepEqual([well.geometry.coordinates, pump.geometry.coordinates], [[1, 0], [2, 0]]);
  await bench.untilDrawn("two_pumps");
});

test("a dropped file shows its progress, and asks before it replaces a collection", async (t) => {
  const bench = await open(t, "basemap=off", { examples: ["storms"] });
  const { page } = bench;
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Network.enable");
  await devtools.send("Network.emulateNetworkConditions", { offline: false, latency: 0, downloadThroughput: -1, uploadThroughput: 200_000 });
  await page.evaluate((text) => {
    window.shares = new Set();
    const note = () => window.shares.add(document.querySelector("progress")?.position);
    new MutationObserver(note).observe(document.body, { subtree: true, attributes: true });
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "storms.geojson"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, readFileSync(example("places"), "utf8"));
  await bench.press("Save as storms-2");
  await page.getByText("2,061 features in storms-2").waitFor();
  assert.ok(await page.evaluate(() => [...window.shares].some((share) => share > 0 && share < 1)));
  assert.equal((await bench.items("storms")).length, 80);
});

test("a shapefile goes up in parts, as its curl line does", async (t) => {
  if (!hasGDAL(t)) return;
  const dir = scratch(t);
  gdal("ogr2ogr", join(dir, "old, storms.shp"), example("storms"));
  const bench = await open(t, "basemap=off", { examples: [] });
  await bench.page.setInputFiles("#files", readdirSync(dir).map((name) => join(dir, name)));
  await bench.page.getByText("80 features in old_storms").waitFor();
  const { count, created } = JSON.parse(await bench.runCurl({ cwd: dir }));
  assert.deepEqual([count, created], [80, false]);

  // Namesakes that are no parts of one another are an upload each.
  await bench.page.setInputFiles("#files", [
    { name: "twin.geojson", mimeType: "", buffer: readFileSync(example("storms")) },
    { name: "twin.csv", mimeType: "", buffer: Buffer.from("lon,lat\n1,2\n") },
  ]);
  await bench.press("Save as twin-2");
  await bench.page.getByText("1 feature in twin-2").waitFor();
  assert.equal((await bench.items("twin")).length, 80);
});

test("a collection and a result download in every format", async (t) => {
  if (!hasGDAL(t)) return;
  const dir = scratch(t);
  const bench = await open(t, "map=4/48/10&filter:places=country='Austria'&basemap=off", { examples: ["places"] });
  const want = featuresOf("places").filter((f) => f.properties.country === "Austria").map((f) => f.properties.name).sort();
  const namesIn = async ({ name, path }) => {
    if (name.endsWith(".pmtiles")) {
      const bytes = new Uint8Array(readFileSync(path));
      const archive = new PMTiles({ getKey: () => name, getBytes: async (at, length) => ({ data: bytes.slice(at, at + length).buffer }) });
      const tile = Buffer.from((await archive.getZxy(0, 0, 0)).data);
      return [...want, "Tokyo"].filter((each) => tile.includes(each));
    }
    copyFileSync(path, join(dir, name));
    const source = name.endsWith(".zip") ? `/vsizip/${join(dir, name)}` : join(dir, name);
    return JSON.parse(gdal("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", source)).features.map((f) => f.properties.name).sort();
  };
  const downloadEach = async () => {
    const formats = await bench.field("Format").locator("option").evaluateAll((all) => all.map((option) => option.value));
    for (const format of formats) {
      await bench.field("Format").selectOption(format);
      assert.deepEqual(await namesIn(await bench.download(() => bench.press("Download"))), want, format);
    }
    return formats;
  };

  await bench.press("Export");
  const { paths } = await bench.api("api");
  const exportPath = Object.entries(paths).find(([path]) => path.endsWith("/export"))[1];
  assert.deepEqual((await downloadEach()).sort(), exportPath.get.parameters.find(({ name }) => name === "f").schema.enum.filter((f) => f !== "json").sort());

  await bench.press("Analyse");
  await bench.press("Nearest");
  await bench.field("How many nearest").fill("50");
  await bench.click([14, 48]);
  await becomes(() => bench.page.locator("#matches li").count(), want.length);
  await downloadEach();
});
