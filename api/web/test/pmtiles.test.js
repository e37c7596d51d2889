import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { PMTiles } from "pmtiles";

import { plat, scratch, serve } from "./browser.js";

// Countries repeat tiles inland; places at depth need leaf directories.
for (const [name, maxZoom, hasLeaves] of [["countries", 6, false], ["places", 13, true]]) {
  test(`Protomaps' reader finds the server's tiles in an export of ${name}`, async (t) => {
    const url = await serve(t);
    const file = join(scratch(t), "out.pmtiles");
    execFileSync(plat, ["export", name, "--server", url, "-o", file, "--max-zoom", String(maxZoom)]);
    const bytes = new Uint8Array(readFileSync(file));
    const archive = new PMTiles({ getKey: () => name, getBytes: async (offset, length) => ({ data: bytes.slice(offset, offset + length).buffer }) });

    const header = await archive.getHeader();
    assert.deepEqual([header.maxZoom, header.leafDirectoryLength > 0, header.numTileContents < header.numAddressedTiles], [maxZoom, hasLeaves, !hasLeaves]);
    assert.equal((await archive.getMetadata()).vector_layers[0].id, name);

    const { features } = await (await fetch(`${url}/collections/places/items?limit=20&sortby=name`)).json();
    for (const [lon, lat] of [...features.map((f) => f.geometry.coordinates), [-30, 0.1], [100, 60]]) {
      for (let z = 0; z <= maxZoom; z++) {
        const x = Math.floor(((lon + 180) / 360) * 2 ** z);
        const y = Math.floor(((1 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / Math.PI) / 2) * 2 ** z);
        const want = await (await fetch(`${url}/tiles/${name}/${z}/${x}/${y}.mvt`)).arrayBuffer();
        assert.deepEqual(Buffer.from((await archive.getZxy(z, x, y))?.data ?? []), Buffer.from(want), `${z}/${x}/${y}`);
      }
    }
  });
}
