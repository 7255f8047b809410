// The API reference, drawn from the service's own definition.
import { token } from "../api/token.js";
import { badge, card, heading } from "../ui/blocks.js";
import { button, textField } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { capital } from "../ui/format.js";
import { table } from "../ui/table.js";
import { prose, schemaDetail, typeName } from "./reference-schema.js";

/** @import { JsonSchema } from "./reference-schema.js" */
/**
 * @typedef {{$ref?: string, name: string, in: string, required?: boolean, description?: string, schema: JsonSchema, example?: unknown}} Parameter
 */
/** @typedef {{$ref?: string, description?: string, content?: Record<string, {schema: JsonSchema}>}} Message */
/**
 * @typedef {object} Operation
 * @property {string} operationId
 * @property {string[]} tags
 * @property {string} summary
 * @property {string} [description]
 * @property {Parameter[]} [parameters]
 * @property {Message} [requestBody]
 * @property {Record<string, Message>} responses
 * @property {{token: string[]}[]} [security]
 */
/**
 * @typedef {object} Definition
 * @property {{summary: string, description: string}} info
 * @property {{name: string, description: string}[]} tags
 * @property {Operation["security"]} security
 * @property {Record<string, {[method in Method]?: Operation} & {parameters?: Parameter[]}>} paths
 * @property {{schemas: Record<string, JsonSchema>} & Record<string, Record<string, unknown>>} components
 */

/** @type {Method[]} */
const methods = ["get", "post", "put", "patch", "delete"];

/** @param {Page["api"]} api @param {string} wanted the operation or schema to open */
export async function referencePage(api, wanted) {
  /** @type {Definition} */
  const definition = await (await api.open("/openapi.json")).json();
  /** @param {string} id @param {Child} summary @param {() => Child} detail is made when it is first opened */
  function entry(id, summary, detail) {
    const element = h("details", { class: "entry", open: id === wanted }, h("summary", {}, summary));
    const body = h("div", { class: "stack" });
    element.addEventListener("toggle", () => {
      if (!body.isConnected) element.append(fill(body, detail()));
      if (element.open) history.replaceState(null, "", `#/api/${id}`);
      if (element.open && id === wanted) element.scrollIntoView();
    });
    return element;
  }
  const operations = Object.entries(definition.paths).flatMap(([path, item]) =>
    methods.flatMap((method) => {
      const operation = item[method];
      return operation ? [{ ...operation, path, method, parameters: [...(item.parameters ?? []), ...(operation.parameters ?? [])] }] : [];
    }),
  );
  const sections = h(
    "div",
    { class: "stack" },
    definition.tags.map((tag) =>
      card(
        [capital(tag.name), " ", h("small", { class: "muted" }, tag.description)],
        operations
          .filter((op) => op.tags.includes(tag.name))
          .map((op) =>
            entry(
              op.operationId,
              [
                h("span", { class: "method" }, op.method.toUpperCase()),
                " ",
                h("code", {}, op.path),
                " ",
                h("span", { class: "muted" }, op.summary),
              ],
              () => operationDetail(api, definition, op),
            ),
          ),
      ),
    ),
    card(
      "Schemas",
      Object.entries(definition.components.schemas).map(([name, schema]) => entry(name, h("code", {}, name), () => schemaDetail(schema))),
    ),
  );
  /** @param {Event} event */
  function search({ target }) {
    const text = /** @type {HTMLInputElement} */ (target).value.toLowerCase();
    for (const element of sections.querySelectorAll("details")) {
      element.hidden = !element.firstChild?.textContent?.toLowerCase().includes(text);
    }
    for (const section of sections.querySelectorAll("section")) section.hidden = !section.querySelector("details:not([hidden])");
  }
  return [
    heading(
      "API reference",
      definition.info.summary,
      textField("Search", "search", { type: "search", oninput: search }),
      h("a", { href: "openapi.yaml" }, "openapi.yaml"),
    ),
    card(null, prose(definition.info.description)),
    sections,
  ];
}

/** @param {Page["api"]} api @param {Definition} definition @param {Operation & {path: string, method: Method}} op */
function operationDetail(api, definition, op) {
  /** @template {{$ref?: string}} T @param {T} item */
  const resolve = (item) => {
    const [, , kind, name] = item.$ref?.split("/") ?? [];
    return item.$ref ? /** @type {T} */ (definition.components[kind][name]) : item;
  };
  /** @param {Message} message */
  const content = (message) =>
    Object.entries(message.content ?? {}).map(([type, { schema }]) => h("div", {}, h("code", {}, type), " ", typeName(schema)));
  const parameters = (op.parameters ?? []).map(resolve);
  const body = op.requestBody && resolve(op.requestBody);
  const required = parameters.filter((p) => p.required && p.in === "query").map((p) => `${p.name}=${p.example ?? p.name.toUpperCase()}`);
  const path = op.path.replace("{array}", api.array || "{array}") + (required.length ? `?${required.join("&")}` : "");
  const answer = h("div");
  const tryIt = async () => fill(answer, h("pre", { tabindex: 0 }, JSON.stringify(await (await api.open(path)).json(), null, 2)));
  const runnable = op.method === "get" && !path.includes("{") && resolve(op.responses["200"]).content?.["application/json"];
  return [
    h("p", {}, "Least role: ", badge((op.security ?? definition.security)?.at(0)?.token[0] ?? "none")),
    prose(op.description),
    parameters.length > 0 &&
      table(parameters, {
        Parameter: (p) => [h("code", {}, p.name), p.required && " (required)"],
        In: (p) => p.in,
        Type: (p) => typeName(p.schema),
        Meaning: (p) => prose(p.description),
      }),
    table(
      [
        ...(body ? [{ name: "Request", ...body }] : []),
        ...Object.entries(op.responses).map(([name, r]) => ({ name: name === "default" ? "Failure" : name, ...resolve(r) })),
      ],
      {
        Message: (m) => m.name,
        Body: content,
        Meaning: (m) => prose(m.description),
      },
    ),
    h("pre", {}, curl(op.method, path, body)),
    runnable && h("div", {}, button("Try it", tryIt), answer),
  ];
}

/** @param {Method} method @param {string} path @param {Message | undefined} body */
const curl = (method, path, body) =>
  [
    "curl",
    method !== "get" && `-X ${method.toUpperCase()}`,
    token() && '-H "Authorization: Bearer $MATCHFIELD_TOKEN"',
    body && (body.content?.["*/*"] ? "--data-binary @FILE" : "--json @FILE"),
    `'${new URL(".", location.href)}${path.slice(1)}'`,
  ]
    .filter(Boolean)
    .join(" ");
