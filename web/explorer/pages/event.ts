// One event as it was received, and who sent it.
import { day, moment } from "../../shared/dates";
import { hint, make } from "../../shared/elements";
import { sentence } from "../../shared/words";
import { Refusal } from "../api";
import { facts, pair, panel } from "../parts/cards";
import { heading } from "../parts/controls";
import { eventName, link, toCommit } from "../parts/links";
import { fieldsOf } from "../parts/fields";
import { entryList, payloadOf } from "../parts/lists";
import type { Page } from "../view";
import { loading } from "../work";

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
      const {
        event: sent = {},
        sender,
        time = "",
        commit,
        reversed,
        pending_reasons: reasons = [],
      } = item;
      const [kind, payload] = payloadOf(sent);
      const arrival = facts(
        ["Sent by", sender],
        ["Sent at", moment(time)],
        ["Commit", link(toCommit(view, commit), `${commit}: what it changed`)],
        ["Source", sent.source],
        ["Id", sent.id],
        ["Accounting date", day(sent.date ?? "")],
        ["Currency", sent.currency],
      );
      const content =
        Object.keys(payload).length > 0
          ? fieldsOf(view, payload)
          : hint("It says nothing but its date.");
      const states = [
        ...(reversed ? ["It has been reversed, so it counts as if it had never been sent."] : []),
        ...reasons.map((why) => `It is pending: ${why}.`),
      ];
      return [
        ...states.map((words) => make("p", { className: "card warning" }, words)),
        pair(
          panel(sentence(kind), [], make("div", { className: "fields" }, content)),
          panel("Who sent it", [], arrival),
        ),
        entryList(view, {}, "", { source, id }),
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
