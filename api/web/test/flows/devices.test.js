// The page with only a keyboard, and on a phone.

import assert from "node:assert/strict";
import { test } from "node:test";

import { eventually } from "../browser.js";
import { assertNear, becomes, collectionOf, feature, open, square } from "../workbench.js";

const plots = collectionOf(feature(1, "Polygon", [square(-1, -1, 2)], { name: "Middle" }), feature(2, "Point", [-4, 0], { name: "West" }));

test("selects, edits, draws and reshapes by keyboard, with the focus in view", async (t) => {
  const bench = await open(t, "map=5/0/0&basemap=off", { examples: [], data: { plots } });
  const { page } = bench;
  const keys = async (...names) => {
    for (const name of names) await page.keyboard.press(name);
  };
  const focus = () => page.evaluate(() => {
    const element = document.activeElement;
    const ringed = [element, element.closest("#drop")].some((each) => each && getComputedStyle(each).outlineStyle !== "none");
    const marked = element.matches("canvas") ? document.getElementById("cross").checkVisibility() : ringed;
    const name = element.ariaLabel ?? element.textContent;
    return { name, marked: marked || element === document.body || getComputedStyle(element).boxShadow !== "none" };
  });
  const tabTo = async (wanted, key = "Tab") => {
    for (let i = 0; i < 60; i++) {
      await keys(key);
      const { name, marked } = await focus();
      assert.ok(marked, `the focus on ${name} does not show`);
      if (name === wanted) return;
    }
    assert.fail(`Tab does not reach ${wanted}`);
  };

  await tabTo("Select 1");
  await keys("ArrowDown", "ArrowUp", "Enter");
  await becomes(() => page.textContent("#feature-name"), "plots / 1");
  assert.equal((await focus()).name, "Select 1");
  await tabTo("Map", "Shift+Tab");
  await keys("ArrowLeft", "ArrowLeft", "ArrowLeft", "Space");
  await becomes(() => page.textContent("#feature-name"), "plots / 2");
  await tabTo("name", "Shift+Tab");
  await keys("End", "!", "Enter");
  await becomes(async () => (await bench.items("plots"))[1].properties.name, "West!");

  await tabTo("Polygon");
  await keys("Enter", "ArrowUp", "Space", "ArrowRight", "Space", "ArrowUp", "Space", "ArrowLeft", "Space", "Enter");
  await becomes(() => page.textContent("#feature-name"), "plots / 3");
  const ring = async () => (await bench.items("plots"))[2].geometry.coordinates[0];
  const step = (60 * 360) / 2 ** 14;
  assertNear((await ring()).flat(), square(-3 * step, step, step).flat(), 0.03);

  await tabTo("Reshape", "Shift+Tab");
  await keys("Enter", "n", "n", "n", "Space", "ArrowRight", "Shift+ArrowDown", "Space");
  await eventually(async () => assertNear((await ring())[2], [-step, 2 * step - step / 15], 0.03));
  await keys("n", "Delete");
  await becomes(async () => (await ring()).length, 4);
  await keys("Escape");
  assert.ok(await page.locator("#drawing-help").isHidden());
});

test("works by touch on a phone, with nothing off the screen", async (t) => {
  const device = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true };
  const bench = await open(t, "map=4/0/0&basemap=off", { examples: [], data: { plots }, device });
  const { page } = bench;
  const tap = async (lonLat) => page.touchscreen.tap(...(await bench.pixel(lonLat)));
  const devtools = await page.context().newCDPSession(page);
  const touch = async (type, lonLat) => {
    const [x, y] = lonLat ? await bench.pixel(lonLat) : [];
    await devtools.send("Input.dispatchTouchEvent", { type, touchPoints: lonLat ? [{ x, y }] : [] });
  };
  const overflowing = () => page.locator("button, input, select, textarea").evaluateAll((all) => all
    .filter((each) => each.checkVisibility() && !each.closest("#scroller") && each.getBoundingClientRect().right > 360)
    .map((each) => each.outerHTML));

  await bench.untilDrawn("plots");
  await tap([0, 0]);
  await bench.field("name").fill("Tapped");
  await bench.button("Table").tap();
  await becomes(async () => (await bench.column(1)).sort(), ["Tapped", "West"]);
  for (const name of ["Layers", "Table", "Feature", "Export", "Analyse", "Join", "Dissolve"]) {
    await bench.button(name).tap();
    assert.deepEqual(await overflowing(), []);
  }
  assert.ok((await page.locator("#map").boundingBox()).height > 280);

  await bench.button("Line").tap();
  for (const place of [[-5, -3], [-2, -4], [1, -3], [5, -4]]) await tap(place);
  await bench.button("Finish").tap();
  await becomes(() => page.textContent("#feature-name"), "plots / 3");
  const line = async () => (await bench.items("plots"))[2].geometry.coordinates;
  assertNear((await line()).flat(), [-5, -3, -2, -4, 1, -3, 5, -4], 0.1);

  await bench.button("Reshape", "#feature").tap();
  await touch("touchStart", [5, -4]);
  for (const lat of [-3.8, -3, -2]) await touch("touchMove", [5, lat]);
  await touch("touchEnd");
  await eventually(async () => assertNear((await line())[3], [5, -2], 0.1));
  await touch("touchStart", [1, -3]);
  await becomes(async () => (await line()).length, 3);
  await touch("touchEnd");
});
