// One upload: its progress, what came of it, and trying again.

import { asCollectionName, freeName } from "../edit/settings.js";
import { zoomToLayers } from "../map/view.js";
import { getJSON, Refusal, send } from "../server/request.js";
import { needsToken } from "../server/token.js";
import { collectionPath } from "../server/urls.js";
import { bringForward, layers, refresh } from "../state/workspace.js";
import { ask } from "../ui/dialog.js";
import { byId, make, onSubmit } from "../ui/dom.js";
import { asSize, counted } from "../ui/format.js";
import { Problem, wasCancelled } from "../ui/problem.js";
import { Remedies } from "./remedies.js";

/** @typedef {{message: string, count: number, places?: string[]}} Warning */
/** @typedef {{name: string, method: "PUT" | "POST"}} Target */

/** A server that refuses a large upload may break the connection before the browser has read why. */
async function checkToken() {
  if (!needsToken.writes) return;
  try {
    await send({ method: "HEAD", path: "check", quiet: true });
  } catch (error) {
    // The upload's own answer will say more than a HEAD's.
    if (!(error instanceof Refusal)) throw error;
  }
}

/** @param {Warning} warning */
function warningLine({ message, count, places }) {
  const summary = make("summary", {}, count > 1 ? `${message} (${count.toLocaleString()})` : message);
  return make("details", { className: "warning" }, summary, places?.join("; ") ?? "The file as a whole");
}

export class Upload {
  #remedies = new Remedies();
  #body = make("div", { role: "status" });
  #running = false;
  #stopper = new AbortController();
  /** @type {Map<string, Target>} For each layer, what the user has agreed to do to a collection, until it is done. */
  #targets = new Map();
  /** @type {Map<string, string>} The collection that each layer has become. */
  #made = new Map();

  /**
   * @param {string} name
   * @param {File[]} files One file, or the parts of one.
   */
  constructor(name, files) {
    this.name = name;
    this.files = files;
    const label = files.length > 1 ? `${name} (${counted(files.length, "file")})` : files[0].name;
    const dismiss = make("button", { className: "plain", ariaLabel: `Dismiss ${label}` }, "×");
    this.row = make("li", {}, make("div", { className: "row" }, make("b", {}, label), dismiss), this.#body);
    dismiss.addEventListener("click", () => {
      this.#stopper.abort();
      this.row.remove();
    });
  }

  /**
   * Returns undefined if the user gives up.
   * @param {string} layer
   * @returns {Promise<Target | undefined>}
   */
  async #chooseTarget(layer) {
    const name = this.#made.get(layer) ?? (layer ? asCollectionName(`${this.name}_${layer}`) : this.name);
    await refresh([]);
    const taken = layers.get(name)?.description;
    if (!taken) return { name, method: "PUT" };
    const question = make("p", {}, `It has ${counted(taken.count, "feature")}. Replacing them cannot be undone.`);
    const other = `Save as ${freeName(name)}`;
    const answers = this.#made.has(layer) ? ["Replace", other] : [other, "Replace", "Append"];
    const answer = await ask(`There is a collection called ${name}`, [question], answers);
    if (!answer) return undefined;
    return { name: answer === other ? freeName(name) : name, method: answer === "Append" ? "POST" : "PUT" };
  }

  /**
   * @param {Target} target
   * @param {Record<string, string>} query
   * @returns {Promise<{count: number, warnings?: Warning[]}>}
   */
  async #send({ name, method }, query) {
    const bar = make("progress", { value: 0, ariaLabel: `Uploading ${name}` });
    const stage = make("span", { className: "count", ariaHidden: "true" }, "Starting…");
    this.#body.replaceChildren(bar, stage);
    /** @type {(sent: number, total: number) => void} */
    const onProgress = (sent, total) => {
      bar.value = sent / total;
      stage.textContent = sent < total ? `${asSize(sent)} of ${asSize(total)}` : "Importing…";
      if (sent === total) bar.removeAttribute("value");
    };
    await checkToken();
    const path = collectionPath(name, "items");
    return getJSON({ method, path, query, files: this.files, onProgress, signal: this.#stopper.signal });
  }

  /**
   * @param {Record<string, string>} given
   * @param {string} label
   */
  #retryForm(given, label) {
    const form = make("form", {}, ...this.#remedies.controls(given), make("button", { className: "primary" }, label));
    onSubmit(form, () => {
      const chosen = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()]);
      return this.run(Object.fromEntries(chosen.filter(([, value]) => value)));
    });
    return form;
  }

  /** @param {Record<string, string>} [options] */
  async run(options = {}) {
    if (this.#running) return;
    this.#running = true;
    try {
      await this.#attempt(options);
    } finally {
      this.#running = false;
    }
  }

  /** @param {Record<string, string>} options */
  async #attempt(options) {
    const layer = options.layer ?? "";
    const target = this.#targets.get(layer) ?? (await this.#chooseTarget(layer));
    if (!target) return;
    // Only a choice that the user has made is kept. A name that was free may be taken by the next try.
    if (layers.has(target.name)) this.#targets.set(layer, target);
    if (!this.row.isConnected) byId("uploads", HTMLElement).prepend(this.row);
    try {
      const { count, warnings = [] } = await this.#send(target, options);
      this.#targets.delete(layer);
      this.#made.set(layer, target.name);
      for (const { message } of warnings) this.#remedies.learn(message);
      // After an append, a second import would add everything twice.
      const repeatable = target.method === "PUT" && !this.#remedies.isEmpty;
      const again = repeatable ? [this.#retryForm(options, "Import again")] : [];
      const outcome = make("p", {}, `${counted(count, "feature")} in ${target.name}`);
      this.#body.replaceChildren(outcome, ...warnings.map(warningLine), ...again);
    } catch (error) {
      if (wasCancelled(error) || !(error instanceof Problem)) throw error;
      this.#remedies.learn(error.message);
      const cause = make("p", { className: "failed" }, error.message);
      this.#body.replaceChildren(cause, this.#retryForm(options, "Try again"));
      this.row.scrollIntoView({ block: "nearest" });
      const first = this.#body.querySelector("input, select");
      if (first instanceof HTMLElement) first.focus();
      return;
    }
    const imported = await bringForward(target.name);
    if (imported) zoomToLayers([imported]);
  }
}
