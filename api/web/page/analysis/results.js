// The answer to an analysis: marked on the map, listed, and ready to download.

import { download } from "../files/download.js";
import { outline } from "../map/outline.js";
import { show } from "../map/overlays.js";
import { bringIntoView, zoomToGeometries } from "../map/view.js";
import { getJSON } from "../server/request.js";
import { geometryOf } from "../server/stored.js";
import { select, selected } from "../state/selection.js";
import { byId, make, onClick, onSubmit } from "../ui/dom.js";
import { asText, shortened } from "../ui/format.js";
import { latestOnly } from "../ui/pace.js";
import { tools } from "../ui/tabs.js";

/** @import { Call } from "../server/request.js" */

/** @typedef {GeoJSON.Feature & {distance?: number}} Match */
/** @typedef {{features: Match[], numberMatched?: number, numberSkipped?: number}} Answer */

/**
 * @typedef {object} Question
 * @property {string} collection Whose features the answer has.
 * @property {string} name For a download.
 * @property {Call} call
 * @property {Call} [whole] What a download asks for, if the call gives only some of it.
 * @property {(answer: Answer) => string} summarise
 * @property {(match: Match) => string} [measure]
 */

const mostListed = 100;
const panel = byId("result", HTMLElement);
const summary = byId("summary", HTMLElement);
const matches = byId("matches", HTMLElement);
const nextSignal = latestOnly();

/** @type {{question: Question, answer: Answer} | undefined} */
let last;

function clearResult() {
  nextSignal();
  last = undefined;
  panel.hidden = true;
  show("found", []);
  show("asked", []);
}

/** @param {Pick<Match, "id" | "properties">} feature */
export function labelOf({ id, properties }) {
  const values = Object.entries(properties ?? {}).filter(([, value]) => value !== null && value !== "");
  const named = values.find(([name]) => /^(name|title)$/i.test(name));
  const label = named ?? values.find(([, value]) => typeof value === "string");
  return shortened(label ? asText(label[1]) : `#${id}`, 80);
}

/**
 * @param {Question} question
 * @param {Match} match
 */
function item({ collection, measure }, match) {
  const picture = match.geometry && match.geometry.type !== "Point" ? [outline(match.geometry)] : [];
  const label = make("span", { className: "label" }, labelOf(match));
  const value = make("span", { className: "count" }, measure?.(match) ?? "");
  const button = make("button", { className: "plain" }, ...picture, label, value);
  button.addEventListener("click", async () => {
    // Safari does not focus a button that is clicked, and the focus is what keeps this list in view.
    button.focus();
    await select(collection, String(match.id));
    bringIntoView(geometryOf(selected?.version));
  });
  return make("li", {}, button);
}

/** @param {Question} question */
export async function answer(question) {
  const signal = nextSignal();
  last = undefined;
  panel.hidden = false;
  panel.ariaBusy = "true";
  summary.textContent = "Asking…";
  matches.replaceChildren();
  try {
    /** @type {Answer} */
    const given = await getJSON({ ...question.call, signal });
    last = { question, answer: given };
    show("found", given.features.map((match) => match.geometry));
    summary.textContent = question.summarise(given);
    matches.replaceChildren(...given.features.slice(0, mostListed).map((match) => item(question, match)));
    panel.ariaBusy = "false";
    panel.scrollIntoView({ block: "nearest" });
  } catch (error) {
    if (!signal.aborted) clearResult();
    throw error;
  }
}

export function enableResults() {
  const format = byId("result-format", HTMLSelectElement);
  tools.addEventListener("change", clearResult);
  onClick("clear-result", clearResult);
  onClick("zoom-to-result", () => zoomToGeometries(last?.answer.features.map((match) => match.geometry) ?? []));
  onSubmit(byId("result-download", HTMLFormElement), () => {
    if (!last) return undefined;
    const { whole, call, name } = last.question;
    return download(whole ?? call, name, format.value);
  });
}
