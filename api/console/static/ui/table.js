// Tables, which show a long list a part at a time.
import { button } from "./controls.js";
import { fill, h } from "./dom.js";

/**
 * Cells by heading. A heading that starts with ">" is of numbers, and is aligned right.
 * @template T
 * @typedef {Record<string, (item: T) => Child>} Columns
 */

/**
 * @template T
 * @typedef {{items: T[], next_cursor: string | null}} Part
 */

const rowsAtOnce = 50;

/**
 * Shows a list that is already in memory.
 * @template T
 * @param {T[]} items @param {Columns<T>} columns
 */
export function table(items, columns) {
  /** @param {number} from */
  const part = (from) => ({
    items: items.slice(from, from + rowsAtOnce),
    next_cursor: from + rowsAtOnce < items.length ? `${from + rowsAtOnce}` : null,
  });
  return growing(part(0), async (cursor) => part(Number(cursor)), columns);
}

/**
 * Shows one of the API's paged lists, or `none` if it is empty.
 * @template T
 * @param {(paging: {limit: number, cursor?: string}) => Promise<Part<T>>} read
 * @param {Columns<T>} columns @param {Child} none
 */
export async function pagedTable(read, columns, none) {
  const first = await read({ limit: rowsAtOnce });
  return first.items.length ? growing(first, (cursor) => read({ limit: rowsAtOnce, cursor }), columns) : none;
}

/**
 * @template T
 * @param {Part<T>} page @param {(cursor: string) => Promise<Part<T>>} next @param {Columns<T>} columns
 */
function growing(page, next, columns) {
  const specs = Object.entries(columns).map(([name, cell]) => ({
    name: name.replace(/^>/, ""),
    cell,
    kind: name.startsWith(">") && "number",
  }));
  const rows = () =>
    page.items.map((item) =>
      h(
        "tr",
        {},
        specs.map((c) => h("td", { class: c.kind }, c.cell(item))),
      ),
    );
  const body = h("tbody", {}, rows());
  const footer = h("div", { class: "more" });
  const more = button("Show more", async () => {
    page = await next(page.next_cursor ?? "");
    body.append(...rows());
    if (page.next_cursor === null) footer.remove();
  });
  const head = h(
    "thead",
    {},
    h(
      "tr",
      {},
      specs.map((c) => h("th", { scope: "col", class: c.kind }, c.name)),
    ),
  );
  return h("div", {}, h("div", { class: "scroll" }, h("table", {}, head, body)), page.next_cursor !== null && fill(footer, more));
}
