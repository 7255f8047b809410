// Entering and forgetting a token.
import { Client } from "../api/client.js";
import { setToken, token } from "../api/token.js";
import { card, hint } from "../ui/blocks.js";
import { button, textField } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { InputError } from "../ui/feedback.js";
import { form, formDialog } from "../ui/form.js";
import { refresh } from "../ui/route.js";

const advice = () => [
  "Whoever runs the service can make one with ",
  h("code", {}, "matchfield token create --name NAME --role curate"),
  ". This tab keeps it until it is closed.",
];

/** @returns {import("../ui/form.js").FormSpec} */
const entry = () => ({
  fields: textField("Token", "token", { type: "password", required: true, class: "wide" }),
  submit: "Use token",
  async action(values) {
    if (!/^[!-~]+$/.test(values.string("token"))) throw new InputError("a token has no spaces or accents; copy it again");
    const before = token();
    setToken(values.string("token"));
    try {
      await new Client(new AbortController().signal).get("/v1/identity");
    } catch (error) {
      setToken(before);
      throw error;
    }
    refresh();
  },
});

/** Stands in for any page until the caller is known. The link is kept, so its page follows. */
export function tokenPage() {
  const revoked = token() !== null;
  setToken(null);
  return h(
    "div",
    { class: "narrow" },
    card(
      null,
      h("h1", {}, "This service needs a token"),
      hint(revoked && "The one that this tab held is no longer accepted. ", advice()),
      form(entry()),
    ),
  );
}

/** @param {Schema<"Identity">} identity */
export function tokenButton({ name, role }) {
  const forget = () => {
    setToken(null);
    refresh();
  };
  return button(token() ? `${name} (${role})` : "Token", () =>
    formDialog("Token", [`You are ${name}, with the role ${role}. `, !token() && "This service is open, and needs no token. ", advice()], {
      ...entry(),
      buttons: token() !== null && button("Forget token", forget),
    }),
  );
}
