// Rebuild: all of a recipe's templates at once, under it or under another recipe.
import { card } from "../ui/blocks.js";
import { checkbox, choice, names } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { link } from "../ui/route.js";
import { table } from "../ui/table.js";
import { jobPage } from "./job.js";

/** @param {Page} page */
export const rebuildPage = (page) =>
  jobPage(page, {
    kind: "rebuild",
    title: "Rebuild",
    summary:
      "Rebuilds a recipe's templates from their arrivals as they now stand. Under another recipe each gets a copy, and the originals go on serving.",
    async fields() {
      const recipes = names(await page.api.all("/v1/arrays/{array}/recipes"));
      return [
        choice("Templates of", "recipe", recipes, "default"),
        choice("Under", "to_recipe", [["", "the same recipe"], ...recipes]),
        checkbox("Move them to that recipe, as new versions, instead of copying", "move"),
      ];
    },
    start: (values) =>
      page.api.send(
        "post",
        "/v1/arrays/{array}/rebuilds",
        {},
        { recipe: values.text("recipe"), to_recipe: values.text("to_recipe"), move: values.flag("move") },
      ),
    result: (/** @type {Schema<"RebuildResult">} */ { built, failed }) => [
      failed.length > 0 &&
        card(
          `${count(failed.length, "template")} failed`,
          table(failed, {
            Template: (t) => link(t.template, "templates", t.template),
            Reason: (t) => h("span", { class: "prose" }, t.detail),
          }),
        ),
      card(
        `Built ${count(built.length, "template")}`,
        table(built, {
          Template: (t) => link(t.template, "templates", t.template, { version: t.version }),
          ">Version": (t) => t.version,
        }),
      ),
    ],
  });
