// What the browser tests share: a server, Chromium, and a way to see what is drawn.

import { spawn, execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";
import { PNG } from "pngjs";

export const root = fileURLToPath(new URL("../../..", import.meta.url));
export const plat = process.env.PLAT ?? join(root, "bin", "plat");

/** How long to wait for the page, in milliseconds. */
const patience = 30_000;

export function scratch(t) {
  const dir = mkdtempSync(join(tmpdir(), "plat-test-"));
  t.after(() => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
  return dir;
}

export const example = (name) => join(root, "examples", `${name}.geojson`);

/** Serves some of the examples, and returns the URL. */
export async function serve(t, { examples = ["countries", "places", "rivers"], flags = [], env = {} } = {}) {
  const files = examples.map(example);
  let server;
  t.after(async () => server.kill("SIGKILL") && once(server, "exit"));
  server = spawn(plat, ["serve", "--data", scratch(t), "--listen", "127.0.0.1:0", ...flags, ...files], { env: { ...process.env, ...env } });
  server.stderr.resume();
  return new Promise((resolve, reject) => {
    server.stdout.on("data", (text) => /serving (\S+)/.test(text) && resolve(/serving (\S+)/.exec(text)[1]));
    server.on("exit", () => reject(new Error("the server ended")));
  });
}

export function launch() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim(),
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking"],
  });
}

/** Opens a tab that gets the CDN's packages from node_modules, and reaches nothing else but loopback. */
export async function newPage(browser, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1100, height: 700 }, locale: "en-GB", ...options });
  page.setDefaultTimeout(patience);
  page.errors = [];
  page.fromCDN = [];
  page.on("pageerror", (error) => page.errors.push(error.message));
  await page.route((url) => url.hostname !== "127.0.0.1" && url.protocol !== "blob:", (route) => {
    const [, name, file] = /^https:\/\/cdn\.jsdelivr\.net\/npm\/([\w-]+)@[\d.]+\/(.*)/.exec(route.request().url()) ?? [];
    page.fromCDN.push(route.request().url());
    return name ? route.fulfill({ path: join(root, "api/web/node_modules", name, file) }) : route.abort();
  });
  return page;
}

/** Retries until the check stops throwing, since drawing takes its own time. */
export async function eventually(check) {
  for (const deadline = Date.now() + patience; ; ) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
}

/** Returns the share of an element's pixels that pass the test. */
export async function share(page, selector, test) {
  const { data } = PNG.sync.read(await page.locator(selector).screenshot());
  let passed = 0;
  for (let i = 0; i < data.length; i += 4) passed += test(data[i], data[i + 1], data[i + 2]);
  return passed / (data.length / 4);
}
