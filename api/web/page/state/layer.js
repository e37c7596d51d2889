// One collection, and how the page shows it.

import { getJSON } from "../server/request.js";
import { collectionPath } from "../server/urls.js";
import { allOf, searchFilter } from "./cql.js";
import { isNumeric } from "./types.js";

/**
 * @typedef {object} Description A collection as the server describes it.
 * @property {string} id
 * @property {string} title
 * @property {number} count
 * @property {string[]} geometryTypes
 * @property {string} [attribution]
 * @property {string} [problem]
 * @property {{spatial: {bbox: number[][]}}} [extent]
 */

/**
 * @typedef {object} Join A value for each feature, from its matches in another collection.
 * @property {string} right
 * @property {string} predicate
 * @property {string} [distance]
 * @property {string} [aggregate] Such as sum(population). Without it, the matches are counted.
 */

/** @typedef {{type?: string | string[], "x-ogc-role"?: string, "x-ogc-propertySeq": number}} PropertySchema */

/** Past this many features, a search starts out as one by prefix. */
const mostScanned = 100_000;

export class Layer {
  visible = false;
  /** CQL2 text. */
  filter = "";
  /** A value of sortby. */
  sort = "";
  /** The property to colour by, or "". */
  colourBy = "";
  /** @type {Join | null} What to colour by instead. */
  join = null;
  /** @type {import("../style/scale.js").Scale | null} */
  scale = null;
  /** @type {Map<string, string[]>} Each property's JSON types, in order. It is empty until it has been read. */
  fields = new Map();
  /** Rises when the features change. */
  revision = 0;
  #fieldsRevision = -1;

  /**
   * @param {Description} description
   * @param {string} colour
   */
  constructor(description, colour) {
    this.description = description;
    this.name = description.id;
    this.colour = colour;
    /** @type {import("./cql.js").Search} */
    this.search = this.emptySearch();
  }

  emptySearch() {
    return { text: "", property: "", prefix: this.description.count > mostScanned };
  }

  /** The filter and the search as one, or undefined if there is neither. */
  get condition() {
    return allOf(this.filter, searchFilter(this.search, this.fields)) || undefined;
  }

  /** @param {"Polygon" | "LineString" | "Point"} type */
  has(type) {
    return this.description.geometryTypes.some((each) => each.endsWith(type) || each === "GeometryCollection");
  }

  /** Returns the properties that a list parameter can name, which a comma rules out. */
  listable() {
    return [...this.fields.keys()].filter((name) => name && !name.includes(","));
  }

  /** Returns plat:area and plat:length, where they are more than 0. */
  measures() {
    const areas = this.has("Polygon");
    const names = [...(areas ? ["plat:area"] : []), ...(areas || this.has("LineString") ? ["plat:length"] : [])];
    return names.filter((name) => !this.fields.has(name));
  }

  /** Returns the listable properties that have numbers, and the measures. */
  numbers() {
    return [...this.listable().filter((name) => this.fields.get(name)?.some(isNumeric)), ...this.measures()];
  }

  /** Reads the properties unless they are current, and reports whether it did. */
  async readFields() {
    const { revision } = this;
    if (this.#fieldsRevision === revision || this.description.problem) return false;
    /** @type {{properties: Record<string, PropertySchema>}} */
    const { properties } = await getJSON({ path: collectionPath(this.name, "schema"), quiet: true });
    const stored = Object.entries(properties).filter(([, schema]) => schema.type && schema["x-ogc-role"] !== "id");
    stored.sort(([, a], [, b]) => a["x-ogc-propertySeq"] - b["x-ogc-propertySeq"]);
    this.fields = new Map(stored.map(([name, schema]) => [name, [schema.type ?? []].flat()]));
    this.#fieldsRevision = revision;
    return true;
  }
}
