// The entries and the events of a period, and all of those of one policy.
import { day } from "../../shared/dates";
import { make } from "../../shared/elements";
import { fromInput, heading, labelled, narrowings, textInput } from "../parts/controls";
import { link } from "../parts/links";
import { entryList, eventList } from "../parts/lists";
import type { Page } from "../view";

export const journal: Page = (view) => {
  const account = view.address.get("account");
  return [
    heading(
      "Journal",
      `${view.period}, in the order in which it was written`,
      ...narrowings(view),
      labelled(
        "Account",
        textInput(view.address, "account", "Only this account and those below it"),
      ),
      fromInput(view),
    ),
    entryList(view, { ...view.filter, account }),
  ];
};

export const events: Page = (view) => [
  heading(
    "Events",
    `Dated ${view.period}, in the order of their arrival`,
    ...narrowings(view),
    fromInput(view),
  ),
  eventList(view, view.filter),
];

export const policy: Page = (view) => {
  const filter = { policy: view.address.get("policy") };
  const last = view.status.calendar?.last_day ?? "";
  const later =
    last > view.asOf
      ? [link(view.address.with({ "as-of": last }), `Go to ${day(last)}, the book\u2019s last day`)]
      : [];
  return [
    heading(
      `Policy ${filter.policy}`,
      make("span", { className: "links" }, `All up to ${day(view.asOf)}`, ...later),
    ),
    entryList(view, filter, ""),
    eventList(view, filter, ""),
  ];
};
