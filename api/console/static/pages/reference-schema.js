// The definition's schemas and descriptions, as elements.
import { h } from "../ui/dom.js";
import { table } from "../ui/table.js";

/**
 * @typedef {object} JsonSchema
 * @property {string} [$ref]
 * @property {string | string[]} [type]
 * @property {string} [format]
 * @property {string} [description]
 * @property {string} [pattern]
 * @property {unknown} [default]
 * @property {number} [minimum]
 * @property {number} [exclusiveMinimum]
 * @property {number} [maximum]
 * @property {string[]} [enum]
 * @property {string[]} [required]
 * @property {unknown[]} [examples]
 * @property {JsonSchema} [items]
 * @property {JsonSchema[]} [anyOf]
 * @property {Record<string, JsonSchema>} [properties]
 * @property {JsonSchema | boolean} [additionalProperties]
 */

/** @param {JsonSchema} schema */
export const schemaDetail = (schema) => [
  prose(schema.description),
  schema.properties
    ? table(Object.entries(schema.properties), {
        Field: ([name]) => [h("code", {}, name), schema.required?.includes(name) && " (required)"],
        Type: ([, field]) => typeName(field),
        Meaning: ([, field]) => prose(field.description),
      })
    : h("p", {}, typeName(schema)),
  schema.examples?.map((example) => h("pre", {}, JSON.stringify(example, null, 2))),
];

/** Describes a schema in a line, with links to those that it names. @param {JsonSchema} schema */
export const typeName = (schema) => h("span", { class: "prose" }, describe(schema));

/** @param {JsonSchema} s @returns {Child} */
function describe(s) {
  const name = s.$ref?.split("/").at(-1);
  if (name) return h("a", { href: `#/api/${name}` }, name);
  if (s.anyOf) return s.anyOf.map((option, i) => [i > 0 && " or ", describe(option)]);
  const [type, ...others] = [s.type ?? "any"].flat();
  return [
    s.items
      ? ["array of ", describe(s.items)]
      : typeof s.additionalProperties === "object"
        ? ["map of ", describe(s.additionalProperties)]
        : (s.enum?.join(" | ") ?? (type === "string" && s.format ? s.format : type)),
    others.map((other) => ` or ${other}`),
    s.minimum !== undefined && `, ≥ ${s.minimum}`,
    s.exclusiveMinimum !== undefined && `, > ${s.exclusiveMinimum}`,
    s.maximum !== undefined && `, ≤ ${s.maximum}`,
    s.pattern && [", matching ", h("code", {}, s.pattern)],
    s.default !== undefined && ["; by default ", h("code", {}, String(s.default))],
  ];
}

/** Renders the little Markdown that the definition uses: paragraphs, lists, code and bold. @param {string} [text] */
export const prose = (text = "") =>
  text
    .split("\n\n")
    .filter(Boolean)
    .map((block) =>
      block.startsWith("- ")
        ? h(
            "ul",
            {},
            block
              .split(/^- /m)
              .slice(1)
              .map((item) => h("li", {}, inline(item))),
          )
        : h("p", { class: "prose" }, inline(block)),
    );

/** @param {string} text */
const inline = (text) =>
  text
    .replaceAll("\n", " ")
    .split(/(`[^`]+`|\*\*[^*]+\*\*)/)
    .map((part, i) => (i % 2 === 0 ? part : part.startsWith("`") ? h("code", {}, part.slice(1, -1)) : h("strong", {}, part.slice(2, -2))));
