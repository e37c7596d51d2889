// Drives the map page as a user would, and reads what it has drawn.

import assert from "node:assert/strict";
import { exec } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, before } from "node:test";
import { promisify } from "node:util";

import { eventually, example, launch, newPage, serve } from "./browser.js";

export let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

export const featuresOf = (name) => JSON.parse(readFileSync(example(name))).features;
export const collectionOf = (...features) => JSON.stringify({ type: "FeatureCollection", features });
export const feature = (id, type, coordinates, properties = {}) => ({ type: "Feature", id, geometry: { type, coordinates }, properties });
export const square = (west, south, side) => [[west, south], [west + side, south], [west + side, south + side], [west, south + side], [west, south]];

/**
 * Starts a server with the examples and data given, and opens the page at an address after #.
 * The test fails if the page throws, or reaches for anything but the server.
 * If SCREENSHOTS names a folder, a picture of each test's last state goes there.
 */
export async function open(t, address, { data = {}, device, ready = true, ...server } = {}) {
  const bench = new Workbench(await newPage(browser, device), "", server.env?.PLAT_TOKEN);
  t.after(async () => {
    if (process.env.SCREENSHOTS) await bench.page.screenshot({ path: `${process.env.SCREENSHOTS}/${t.name.replace(/\W+/g, "-")}.png` });
    await bench.page.close();
  });
  bench.url = await serve(t, server);
  t.after(() => assert.deepEqual([bench.page.errors, bench.page.fromCDN], [[], []]));
  for (const [name, body] of Object.entries(data)) await bench.api(`collections/${name}/items`, { method: "PUT", body });
  await bench.page.goto(`${bench.url}/#${address}`);
  if (ready) await bench.ready();
  return bench;
}

class Workbench {
  constructor(page, url, token) {
    Object.assign(this, { page, url, token });
  }

  async ready() {
    await this.page.waitForSelector("body.started #live.on");
  }

  /** Asks the server directly, and returns the text of its answer. */
  async raw(path, options = {}) {
    const headers = this.token ? { Authorization: `Bearer ${this.token}` } : {};
    const response = await fetch(`${this.url}/${path}`, { headers, ...options });
    const text = await response.text();
    assert.ok(response.ok, text);
    return text;
  }

  async api(path, options) {
    return JSON.parse((await this.raw(path, options)) || "null");
  }

  async items(collection) {
    return (await this.api(`collections/${collection}/items?sortby=id&limit=10000`)).features;
  }

  async onMap(use, argument) {
    this.map ??= await this.page.evaluateHandle(async () => (await import("/page/map/map.js")).map);
    return this.map.evaluate(use, argument);
  }

  /** Returns the ids of a collection's features on the screen. */
  drawn(collection) {
    return this.onMap((map, name) => {
      const features = map.queryRenderedFeatures().filter((f) => f.sourceLayer === name);
      return [...new Set(features.map((f) => f.properties["plat:id"] ?? f.id))].sort();
    }, collection);
  }

  untilDrawn(collection) {
    return eventually(async () => assert.notEqual((await this.drawn(collection)).length, 0));
  }

  /** Returns the colour that each of a collection's features is painted in, by id. */
  colours(collection) {
    return this.onMap((map, name) => {
      const hex = ({ r, g, b }) => `#${[r, g, b].map((part) => Math.round(part * 255).toString(16).padStart(2, "0")).join("")}`;
      const features = map.queryRenderedFeatures().filter((f) => f.sourceLayer === name && f.layer.type !== "line");
      return Object.fromEntries(features.map((f) => [f.properties["plat:id"] ?? f.id, hex(f.layer.paint[`${f.layer.type}-color`])]));
    }, collection);
  }

  /** Returns the legend's rows, as label, count and colour. */
  legend() {
    return this.page.locator("#legend li").evaluateAll((rows) => rows.map((row) => {
      const parts = row.querySelector("i").style.background.match(/\d+/g);
      const colour = `#${parts.map((part) => Number(part).toString(16).padStart(2, "0")).join("")}`;
      return { label: row.querySelector(".label").textContent, count: row.querySelector(".count").textContent, colour };
    }));
  }

  overlay(name) {
    return this.onMap(async (map, source) => (await map.getSource(source).getData()).features.map((f) => f.geometry), name);
  }

  async pixel(lonLat, [dx, dy] = [0, 0]) {
    const { x, y } = await this.onMap((map, place) => map.project(place), lonLat);
    const box = await this.page.locator("#map").boundingBox();
    return [box.x + x + dx, box.y + y + dy];
  }

  async click(lonLat, offset, options) {
    await this.page.mouse.click(...(await this.pixel(lonLat, offset)), options);
  }

  async drag(from, to, offset) {
    await this.page.mouse.move(...(await this.pixel(from)));
    await this.page.mouse.down();
    await this.page.mouse.move(...(await this.pixel(to, offset)), { steps: 5 });
    await this.page.mouse.up();
  }

  button(name, within = "body") {
    return this.page.locator(within).getByRole("button", { name, exact: true });
  }

  press(name, within) {
    return this.button(name, within).click();
  }

  field(label) {
    // A label's text takes in the options of a list inside it, and a list's own name does not.
    const list = this.page.getByRole("combobox", { name: label, exact: true });
    return this.page.getByLabel(label, { exact: true }).or(list).filter({ visible: true });
  }

  /** Takes up a drawing tool, and waits until it knows what to snap to. */
  async useTool(name) {
    await this.press(name, "#drawing");
    await this.page.waitForSelector("#drawing-help:not([hidden]) #snap-note[aria-busy=false]", { state: "attached" });
  }

  /** Returns the text of a column of the table; 0 is the ids. */
  column(index) {
    return this.page.locator(`#rows tr > :nth-child(${index + 1})`).allTextContents();
  }

  curlLine() {
    return this.page.locator("#curl-lines code").first().textContent();
  }

  /** Runs the latest curl line in a shell, and returns what it prints. */
  async runCurl(options = {}) {
    return (await promisify(exec)(await this.curlLine(), { maxBuffer: 1e8, ...options })).stdout;
  }

  /** Does what starts a download, and returns the file's name and where it is. */
  async download(action) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return { name: download.suggestedFilename(), path: await download.path() };
  }
}

export const becomes = (read, want) => eventually(async () => assert.deepEqual(await read(), want));

export function assertNear(got, want, tolerance) {
  assert.ok(want.every((value, i) => Math.abs(got[i] - value) <= tolerance), `${got} is not near ${want}`);
}
