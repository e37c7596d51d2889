// Drawing, reshaping, the form, conflicts and collections.

import assert from "node:assert/strict";
import { test } from "node:test";

import { eventually } from "../browser.js";
import { assertNear, becomes, collectionOf, feature, open, square } from "../workbench.js";

const view = "map=5/3/2&basemap=off";
const fine = [0.123456789012345, 0.987654321098765];

test("draws a collection from nothing, with snapping and undo", async (t) => {
  const guide = collectionOf(feature(1, "LineString", [fine, [-6, 0.5], [-6, 4]]));
  const bench = await open(t, view, { examples: [], data: { guide } });
  await bench.press("New collection");
  await bench.field("Name").fill("My plots");
  await bench.page.keyboard.press("Enter");
  await becomes(() => bench.page.textContent("#layers .active-title"), "My_plots");
  const stored = async (count) => {
    await becomes(async () => (await bench.items("My_plots")).length, count);
    return (await bench.items("My_plots")).at(-1)?.geometry;
  };

  await bench.useTool("Polygon");
  await bench.click(fine, [4, -3]);
  for (const corner of [[4, -1], [4, 3], [7, 0]]) await bench.click(corner);
  await bench.press("Undo");
  await bench.click([1, 3]);
  await bench.click(fine);
  const [ring] = (await stored(1)).coordinates;
  assert.deepEqual([ring.length, ring[0]], [5, fine]);
  assertNear(ring.slice(1, 4).flat(), [4, -1, 4, 3, 1, 3], 0.05);

  await bench.useTool("Line");
  for (const dropped of [[5, 2], [6, 2]]) await bench.click(dropped);
  await bench.page.keyboard.press("Escape");
  await bench.click([-6, 2], [5, 0]);
  await bench.press("Finish");
  await bench.click([-6, 2], [5, 0]);
  await bench.click([-3, 2]);
  await bench.press("Done");
  const line = (await stored(2)).coordinates;
  assert.deepEqual([line.length, line[0][0]], [2, -6]);

  await bench.useTool("Point");
  await bench.click(fine, [-3, 3], { clickCount: 2 });
  assert.deepEqual(await stored(3), { type: "Point", coordinates: fine });
  await bench.field("Snap").uncheck();
  await becomes(() => bench.overlay("snap"), []);
  await bench.click([-6, 0.5], [5, 0]);
  assert.ok((await stored(4)).coordinates[0] > -5.95);
  await becomes(() => bench.drawn("My_plots"), [1, 2, 3, 4]);

  await bench.page.keyboard.press("Escape");
  await bench.page.keyboard.press("Control+z");
  await bench.page.keyboard.press("Control+z");
  await stored(2);
  await bench.press("Redo");
  assert.deepEqual(await stored(3), { type: "Point", coordinates: fine });
  await becomes(() => bench.drawn("My_plots"), [1, 2, 3]);
});

test("moves, reshapes and deletes, keeping parts, holes, heights and digits", async (t) => {
  const raised = (ring) => ring.map((position) => [...position, 7]);
  const shell = [fine, [4, 1], [4, 5], [0, 5], fine];
  const parts = [[raised(shell), raised(square(1.5, 2.5, 1).reverse())], [raised(square(-5, 0, 2))]];
  const plots = collectionOf(feature(1, "MultiPolygon", parts, { 2020: 1 }), feature(2, "Point", [7.000000000123, 0.5]));
  const bench = await open(t, `${view}&feature=plots/1`, { examples: [], data: { plots } });
  const stored = async () => (await bench.api("collections/plots/items/1")).geometry.coordinates;
  const original = await bench.raw("collections/plots/items/1");
  let last = parts;
  const changed = async () => {
    await eventually(async () => assert.notDeepEqual(await stored(), last));
    last = await stored();
    return last;
  };

  await bench.useTool("Reshape");
  await bench.drag([4, 1], [7, 0.5], [-4, 2]);
  const want = structuredClone(parts);
  want[0][0][1] = [7.000000000123, 0.5, 7];
  assert.deepEqual(await changed(), want);
  assert.match(await bench.curlLine(), /^curl -X PUT -H 'If-Match: "\S+"'/);

  await bench.drag([2, 5], [2, 4.2]);
  assertNear((await changed())[0][0][3], [2, 4.2, 7], 0.05);
  await bench.click([2, 4.2], [0, 0], { button: "right" });
  assert.deepEqual(await changed(), want);

  await bench.drag([-5, 0], [-6, 0]);
  want[1][0][0] = want[1][0][4] = (await changed())[1][0][0];
  assertNear(want[1][0][0], [-6, 0, 7], 0.05);
  assert.deepEqual(last, want);

  await bench.drag([3.3, 2], [4.3, 1]);
  const moved = (await changed()).flat(2);
  want.flat(2).forEach(([lon, lat, height], i) => assertNear(moved[i], [lon + 1, lat - 1, height], 0.05));

  await bench.press("Delete");
  await becomes(() => bench.drawn("plots"), [2]);
  for (let i = 0; i < 6; i++) await bench.press("Undo");
  await becomes(() => bench.raw("collections/plots/items/1"), original);

  await bench.click([7, 0.5]);
  await bench.page.getByText("plots / 2", { exact: true }).waitFor();
  await bench.useTool("Reshape");
  await bench.drag([7, 0.5], fine, [3, 3]);
  await becomes(async () => (await bench.items("plots"))[1].geometry.coordinates, fine);
});

test("draws and reshapes across the antimeridian", async (t) => {
  const bench = await open(t, "map=5/1/179&basemap=off", { examples: [], data: { plots: collectionOf() } });
  const longitudes = async () => {
    const parts = (await bench.items("plots"))[0]?.geometry.coordinates ?? [];
    return parts.map(([ring]) => [...new Set(ring.map(([lon]) => Math.round(lon)))].sort((a, b) => a - b));
  };
  await bench.useTool("Polygon");
  for (const corner of [[183, -2], [183, 1], [176, 1], [176, -2], [183, -2]]) await bench.click(corner);
  await becomes(async () => (await longitudes()).sort(), [[-180, -177], [176, 180]]);
  await bench.press("Reshape", "#feature");
  await bench.drag([183, -2], [185, -2]);
  await becomes(async () => (await longitudes()).sort(), [[-180, -177, -175], [176, 180]]);
});

test("the form saves each property as its type, and leaves the rest as it was", async (t) => {
  const properties = '{"name":"Old","2020":1.10,"zip":"01234","big":9007199254740993,"size":5,"tags":{"a":1,"b":null},"gone":1}';
  const plots = `{"type":"Feature","id":"007","geometry":null,"properties":${properties}}`;
  const bench = await open(t, `${view}&feature=plots/007`, { examples: [], data: { plots } });
  const { page } = bench;
  const stored = async () => /"properties":(.*),"links"/.exec(await bench.raw("collections/plots/items/007"))[1];

  await bench.field("size").fill("5 m");
  await page.keyboard.press("Enter");
  await page.getByText("It must be a number.").waitFor();
  await bench.field("size").fill("6.50");
  await bench.field("name").fill('New "one"\nline two');
  await bench.field("zip").fill("99999");
  await bench.field("tags").fill('{"c": null}');
  await bench.press("Remove gone");
  await bench.field("New property").fill("open");
  await bench.field("Its value").fill("true");
  await bench.press("Add");
  await becomes(stored, '{"name":"New \\"one\\"\\nline two","2020":1.10,"zip":"99999","big":9007199254740993,"size":6.50,"tags":{"c":null},"open":true}');
  await becomes(() => page.textContent("#saved"), "Saved");

  // A failed write keeps what was typed.
  await page.route("**/items/007?*", (route) => route.abort(), { times: 1 });
  await bench.field("zip").fill("1");
  await page.keyboard.press("Enter");
  await page.getByText("Not saved. Press Enter").waitFor();
  await page.keyboard.press("Enter");
  await eventually(async () => assert.match(await stored(), /"zip":"1"/));

  await bench.field("New property").fill("zip ");
  await bench.press("Add");
  await page.getByText("It has zip already").waitFor();

  await bench.press("Dismiss");
  await bench.useTool("Point");
  await bench.click([1, 1]);
  await becomes(async () => (await bench.items("plots")).map((f) => [f.id, f.geometry?.type]), [["007", "Point"]]);
  await bench.press("Done");

  // Nor is anything lost in silence when the form goes.
  await page.route("**/items/007?*", (route) => route.abort(), { times: 2 });
  await bench.field("size").fill("1,500");
  await bench.field("zip").fill("2");
  await bench.click([5, 0]);
  await page.getByText('"1,500" was not saved as size of plots / 007').waitFor();
  await page.getByRole("dialog", { name: "The zip of plots / 007 is not saved" }).waitFor();
  await page.keyboard.press("Enter");
  await eventually(async () => assert.match(await stored(), /"zip":"2"/));
});

test("another's edit is a conflict, and is never overwritten unasked", async (t) => {
  const plots = collectionOf(feature(1, "Polygon", [square(0, 0, 4)], { name: "First", size: 1 }));
  const bench = await open(t, `${view}&feature=plots/1`, { examples: [], data: { plots } });
  const { page } = bench;
  const stored = () => bench.api("collections/plots/items/1");
  const theirEdit = async (properties) => {
    await bench.api("collections/plots/items/1", { method: "PATCH", body: JSON.stringify({ properties }) });
    await becomes(() => bench.column(2), [String(properties.size)]);
  };
  const conflict = async () => {
    await page.getByRole("dialog", { name: "Conflict" }).waitFor();
    return page.locator(".conflict tr:not(:first-child) > *").allTextContents();
  };

  await theirEdit({ size: 2 });
  await becomes(() => bench.field("size").inputValue(), "2");

  await bench.field("name").fill("Mine");
  await theirEdit({ name: "Theirs", size: 3 });
  await page.keyboard.press("Enter");
  assert.deepEqual(await conflict(), ["name", "First", "Theirs", "Mine", "size", "2", "3", "3"]);
  await bench.press("Keep theirs");
  await becomes(() => bench.field("name").inputValue(), "Theirs");
  assert.deepEqual((await stored()).properties, { name: "Theirs", size: 3 });

  await bench.useTool("Reshape");
  await theirEdit({ size: 4 });
  await bench.drag([4, 0], [6, 0]);
  assert.equal((await conflict())[0], "Geometry");
  assert.deepEqual((await stored()).geometry.coordinates, [square(0, 0, 4)]);
  await bench.press("Save mine");
  await eventually(async () => assertNear((await stored()).geometry.coordinates[0][1], [6, 0], 0.05));
  assert.equal((await stored()).properties.size, 4);

  await theirEdit({ size: 5 });
  await bench.press("Undo");
  await bench.press("Save mine");
  await becomes(async () => [(await stored()).geometry.coordinates, (await stored()).properties.size], [[square(0, 0, 4)], 5]);

  await bench.api("collections/plots/items/1", { method: "DELETE" });
  await bench.press("Redo");
  assert.deepEqual((await conflict()).slice(0, 4), ["Exists", "yes", "no", "yes"]);
  await bench.press("Keep theirs");
  await page.getByText("Click a feature on the map").waitFor();
  assert.deepEqual(await bench.items("plots"), []);
});

test("retitles and drops a collection", async (t) => {
  const bench = await open(t, "map=4/48/10&active=rivers&basemap=off", { examples: ["places", "rivers"] });
  const titles = async () => (await bench.api("collections")).collections.map(({ title }) => title);
  await bench.press("Retitle");
  await bench.field("Title").fill("Big rivers");
  await bench.press("Save");
  await becomes(() => bench.page.locator("#collections .name").allTextContents(), ["places", "Big rivers"]);

  await bench.press("Select 1");
  await bench.press("Delete");
  await bench.press("Layers");
  await becomes(() => bench.button("Undo").isEnabled(), true);
  await bench.press("Drop");
  await bench.page.keyboard.press("Enter");
  await bench.page.getByRole("dialog").waitFor({ state: "detached" });
  assert.deepEqual(await titles(), ["places", "Big rivers"]);
  await bench.untilDrawn("rivers");
  await bench.press("Drop");
  await bench.press("Drop", "dialog");
  await becomes(async () => [await titles(), await bench.drawn("rivers"), await bench.page.textContent("#range")], [["places"], [], "1–50 of 2,061"]);
  assert.ok(await bench.button("Undo").isDisabled());
});
