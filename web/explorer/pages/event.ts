// One event as it was received, and who sent it.
import { day, moment } from "../../shared/dates";
import { type Content, hint, make } from "../../shared/elements";
import { sentence } from "../../shared/words";
import { Refusal } from "../api";
import { facts, pair, panel } from "../parts/cards";
import { heading } from "../parts/controls";
import { eventName, link, maybeLink, toCommit, toPlace } from "../parts/links";
import { payloadOf } from "../parts/lists";
import type { Page, View } from "../view";
import { loading } from "../work";

/** With the names that its fields have in a file. */
function fieldsOf(view: View, value: unknown, name = ""): Content {
  if (typeof value !== "object" || value === null)
    return maybeLink(toPlace(view, { kind: name, name: String(value) }), String(value));
  if (!Array.isArray(value))
    return facts(
      ...Object.entries(value).map(([own, inner]): [string, Content] => [
        own,
        fieldsOf(view, inner, own),
      ]),
    );
  const flat = typeof value[0] !== "object";
  const all = (): Content =>
    flat
      ? value.join(", ")
      : make("ol", {}, ...value.map((item) => make("li", {}, fieldsOf(view, item))));
  if (value.length <= (flat ? 24 : 4)) return all();
  const folded = make("details", {}, make("summary", {}, `${value.length} of them`));
  folded.addEventListener("toggle", () => folded.append(all()), { once: true });
  return folded;
}

export const event: Page = (view) => {
  const [source, id] = [view.address.get("source"), view.address.get("id")];
  return [
    heading(
      `Event ${eventName({ source, id })}`,
      "As it was received. Nothing in the log is ever rewritten.",
    ),
    loading(view, "Finding the event", async (ask) => {
      const [item] = id ? ((await ask("ListEvents", { source, id })).events ?? []) : [];
      if (!item)
        throw new Refusal(
          "not_found",
          `there is no such event at commit ${view.commit}; search for its id, or go to a later commit`,
        );
      const { event: sent = {}, sender, time = "", commit } = item;
      const [kind, payload] = payloadOf(sent);
      const subject = {
        group: payload.group as string | undefined,
        lot: payload.lot as string | undefined,
      };
      const arrival = facts(
        ["Sent by", sender],
        ["Sent at", moment(time)],
        ["Commit", link(toCommit(view, commit), `${commit}: what it changed`)],
        ["Source", sent.source],
        ["Id", sent.id],
        [
          "Accounting date",
          link(
            view.address.to("journal", { ...subject, from: sent.date, "as-of": sent.date }),
            `${day(sent.date ?? "")}: that day\u2019s entries`,
          ),
        ],
        ["Currency", sent.currency],
      );
      const content =
        Object.keys(payload).length > 0
          ? fieldsOf(view, payload)
          : hint("It says nothing but its date.");
      return [
        pair(
          panel(sentence(kind), [], make("div", { className: "fields" }, content)),
          panel("Who sent it", [], arrival),
        ),
        make(
          "details",
          { className: "card" },
          make("summary", {}, "As JSON"),
          make("code", {}, JSON.stringify(sent)),
        ),
      ];
    }),
  ];
};
