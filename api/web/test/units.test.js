// The page's modules that need no browser, against plain twins.

import assert from "node:assert/strict";
import { test } from "node:test";

import { trimmed } from "../page/edit/exact.js";
import { piecesNear, positionsIn, replace } from "../page/edit/pieces.js";
import { jsonOf, shownAs } from "../page/edit/values.js";
import { membersOf, objectOf } from "../page/server/json.js";
import { quantileScale } from "../page/style/scale.js";

/** Returns a seeded source of integers below a bound. */
function random(seed) {
  return (bound) => {
    seed = (seed * 48271) % 2147483647;
    return seed % bound;
  };
}

test("an object is taken apart and put together byte for byte", () => {
  const next = random(1);
  const text = () => Array.from({ length: next(5) }, () => '"\\{}[],:é\n'[next(10)]).join("");
  const object = (depth) => Object.fromEntries(Array.from({ length: next(4) }, () => [text(), value(depth + 1)]));
  const value = (depth) => [text, () => null, () => next(99) / 8, () => [value(depth + 1)], () => object(depth)][next(depth < 3 ? 5 : 3)]();
  for (let i = 0; i < 2000; i++) {
    const want = object(0);
    const members = membersOf(JSON.stringify(want));
    assert.deepEqual([...members], Object.entries(want).map(([name, each]) => [name, JSON.stringify(each)]));
    assert.equal(objectOf(members), JSON.stringify(want));
  }
});

test("what is typed keeps to the property's type", () => {
  const cases = [
    ["12", ["string"], '"12"'], [" 12 ", ["integer"], "12"], ["1.50", ["integer"], "1.50"], ["012", [], '"012"'], ["12", [], "12"],
    ["x", ["integer", "string"], '"x"'], ["", ["string"], "null"], ["[1]", ["array"], "[1]"], ["[1", [], '"[1"'], ["1e999", [], '"1e999"'],
  ];
  for (const [text, types, want] of cases) assert.equal(jsonOf(text, types), want);
  assert.throws(() => jsonOf("yes", ["boolean"]), /true or false/);
  assert.equal(shownAs(jsonOf('a"\\', [])), 'a"\\');
});

test("classes keep equal values together, and are labelled in full", () => {
  const labels = (quantiles) => quantileScale({ name: "x", nulls: 0, quantiles }, quantiles.every(Number.isInteger)).legend.map(({ label }) => label);
  const percentiles = (at) => Array.from({ length: 101 }, (_, i) => at(i));
  assert.deepEqual(labels(percentiles((i) => 1920 + i)), ["1920 – 1939", "1940 – 1959", "1960 – 1979", "1980 – 1999", "2000 – 2020"]);
  assert.deepEqual(labels(percentiles((i) => Math.max(i - 79, 0))), ["0", "1 – 5", "6 – 10", "11 – 15", "16 – 21"]);
  assert.deepEqual(labels(percentiles(() => 7)), ["7"]);
  assert.equal(new Set(labels(percentiles((i) => 1990.001 + i / 1000))).size, 5);
  assert.match(labels(percentiles((i) => 1990.25 + i / 3))[0], /^1990 – 1997$/);
});

test("editing a stretch of a long ring changes one vertex, and keeps it closed", () => {
  const next = random(2);
  for (let i = 0; i < 200; i++) {
    const open = Array.from({ length: 2000 }, (_, at) => [Math.cos(at / 319), Math.sin(at / 319), at]);
    const geometry = { type: "Polygon", coordinates: [structuredClone([...open, open[0]])] };
    const at = [0, 1, 1999, next(2000)][next(4)];
    const [piece] = piecesNear(geometry, { lng: open[at][0], lat: open[at][1] });
    assert.ok(piece.length < 1000);
    const edited = positionsIn(piece).map(trimmed);
    const removing = next(2) === 0;
    const place = [0, edited.length - 1, next(edited.length)][next(3)];
    edited.splice(place, 1, ...(removing ? [] : [[5, 5]]));
    replace(piece, edited);

    const target = (piece.start + place) % 2000;
    const want = open.toSpliced(target, 1, ...(removing ? [] : [[5, 5, target]]));
    const [ring] = geometry.coordinates;
    assert.deepEqual(ring.at(-1), ring[0]);
    const byHeight = (a, b) => a[2] - b[2];
    assert.deepEqual(ring.slice(1).sort(byHeight), want);
  }
});
