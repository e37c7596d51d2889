// The upload options that a message names, as a form.

import { labelled } from "../ui/dialog.js";
import { asChoices, make, setOptions } from "../ui/dom.js";

/** @type {Record<string, {label: string, choices: string[], hint?: string}>} By the option's name. */
const options = {
  layer: { label: "Layer", choices: [] },
  "source-crs": { label: "Coordinate system", choices: ["EPSG:4326", "EPSG:3857"], hint: "EPSG:27700, or WKT" },
  "geometry-columns": { label: "Geometry columns", choices: [], hint: "one column, or two as x,y" },
  encoding: {
    label: "Encoding",
    choices: ["utf-8", "windows-1250", "windows-1251", "windows-1252", "shift_jis", "gbk", "big5", "euc-kr"],
  },
  antimeridian: { label: "At the antimeridian", choices: ["split", "keep"] },
  "id-property": { label: "Ids from", choices: [], hint: "a property" },
  "time-property": { label: "Times from", choices: [], hint: "a property" },
  "time-format": { label: "Time format", choices: ["day-first", "month-first", "epoch-seconds", "epoch-milliseconds"] },
  "skip-invalid": { label: "Leave out bad features", choices: [] },
};

/**
 * Reports whether a message tells the user to set an option. Some options' names are also plain words.
 * @param {string} message
 * @param {string} name
 */
function names(message, name) {
  if (name === "skip-invalid" && /^(feature|record|line|row|placemark) \d+/.test(message)) return true;
  return name.includes("-") ? message.includes(name) : new RegExp(`(set|out) ${name}\\b|\\b${name}=`).test(message);
}

/**
 * Returns the values that a message lists for an option.
 * @param {string} message
 * @param {string} name
 */
function listed(message, name) {
  if (name === "layer") {
    const list = /set (?:layer|it) to one of:? (.*)$/s.exec(message)?.[1];
    return list?.split(", ").filter((layer) => layer !== "...") ?? [];
  }
  const quoted = name === "geometry-columns" ? /set geometry-columns to (".*)$/s.exec(message)?.[1] : "";
  return [...(quoted ?? "").matchAll(/"([^"]*)"/g)].map(([, columns]) => columns);
}

let lists = 0;

/**
 * @param {string} name
 * @param {string[]} offered The file's own values.
 * @param {string} value
 */
function control(name, offered, value) {
  const { label, choices, hint = "" } = options[name];
  if (name === "skip-invalid") {
    return make("label", {}, make("input", { type: "checkbox", name, value: "true", checked: Boolean(value) }), label);
  }
  if (offered.length) {
    const select = make("select", { name });
    setOptions(select, asChoices(offered), value);
    return labelled(label, select);
  }
  lists++;
  const list = make("datalist", { id: `choices-${lists}` }, ...choices.map((choice) => new Option(choice)));
  const input = make("input", { name, value, placeholder: hint, autocomplete: "off" });
  input.setAttribute("list", list.id);
  return make("div", {}, labelled(label, input), list);
}

/** What an upload's messages have offered so far, and so what can be tried next. */
export class Remedies {
  /** @type {Map<string, string[]>} */
  #offered = new Map();

  /** @param {string} message An error or a warning. */
  learn(message) {
    for (const name of Object.keys(options).filter((option) => names(message, option))) {
      const values = listed(message, name);
      if (values.length || !this.#offered.has(name)) this.#offered.set(name, values);
    }
  }

  get isEmpty() {
    return !this.#offered.size;
  }

  /**
   * Returns a control for each option: those that were named or given in view, and the rest folded away.
   * @param {Record<string, string>} given
   */
  controls(given) {
    const all = Object.keys(options);
    const inView = all.filter((name) => this.#offered.has(name) || given[name]);
    const build = (/** @type {string} */ name) => control(name, this.#offered.get(name) ?? [], given[name] ?? "");
    const rest = all.filter((name) => !inView.includes(name)).map(build);
    return [...inView.map(build), make("details", {}, make("summary", {}, "More options"), ...rest)];
  }
}
