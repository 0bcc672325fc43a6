// The lists that several pages have: entries, events and findings.
import type {
  EventLabel,
  Event as LedgerEvent,
  Finding,
  JournalEntry,
  ListEventsResponse,
} from "accrete";
import { day } from "../../shared/dates";
import { button, type Content, hint, make } from "../../shared/elements";
import { sentence } from "../../shared/words";
import type { Narrowing, View } from "../view";
import { type Ask, loading } from "../work";
import { eventName, subjectOf, toEntry, toEvent, toPlace, toSubject } from "./links";
import { type Column, listing, type Listing } from "./table";

export const PAGE_SIZE = 500;

/** Shows the first page that the server gives, and more on request. */
export function paged<Row>(
  view: View,
  what: string,
  fetchPage: (ask: Ask, token: string) => Promise<[Row[], string | undefined]>,
  draw: (rows: Row[], more: Pick<Listing<Row>, "partial" | "below">) => Content[],
  earlier: Row[] = [],
  token = "",
): HTMLElement {
  const part = loading(view, what, async (ask) => {
    let rows: Row[] = earlier;
    let next: string | undefined = token;
    do {
      const page: [Row[], string | undefined] = await fetchPage(ask, next);
      rows = rows.concat(page[0]);
      next = page[1];
    } while (next && rows.length === earlier.length);
    const more = button(
      "Fetch more",
      () => part.replaceWith(paged(view, what, fetchPage, draw, rows, next)),
      "plain",
    );
    const below = next
      ? [
          make(
            "div",
            { className: "tools" },
            hint("The list goes on. The CSV has all of it."),
            more,
          ),
        ]
      : [];
    return draw(rows, { partial: Boolean(next), below });
  });
  return part;
}

export function remarkOn(entry: JournalEntry): string {
  const { memo, rules_upgrade, corrected_by, deferred_from } = entry;
  return [
    memo,
    rules_upgrade && "Rules upgrade",
    corrected_by && `Corrected for ${eventName(corrected_by)}`,
    deferred_from && `Belongs to ${day(deferred_from)}`,
  ]
    .filter(Boolean)
    .join("; ");
}

export function entryColumns<Row>(view: View, entryOf: (row: Row) => JournalEntry): Column<Row>[] {
  return [
    {
      title: "Entry",
      kind: "code",
      value: (row) => entryOf(row).id,
      href: (row) => toEntry(view, entryOf(row).id),
    },
    { title: "Date", kind: "date", value: (row) => entryOf(row).date },
    { title: "Step", value: (row) => sentence(entryOf(row).step ?? "") },
    {
      title: "Group or lot",
      value: (row) => subjectOf(entryOf(row)).name,
      href: (row) => toPlace(view, subjectOf(entryOf(row))),
    },
    {
      title: "Policy",
      value: (row) => entryOf(row).policy,
      href: (row) => toPlace(view, { kind: "policy", name: entryOf(row).policy }),
    },
    {
      title: "Event",
      value: (row) => eventName(entryOf(row).event),
      href: (row) => toEvent(view, entryOf(row).event),
    },
    { title: "Remark", value: (row) => remarkOn(entryOf(row)) },
  ];
}

/** A row for each posting, from `from` to the accounting date. An `event` has all of its own. */
export function entryList(
  view: View,
  filter: Narrowing,
  from = view.from,
  event?: EventLabel,
): HTMLElement {
  const dates = event
    ? { event_id: event.id, event_source: event.source }
    : { from, as_of: view.asOf };
  return paged<[JournalEntry, JournalEntry.Posting]>(
    view,
    "Reading the journal",
    async (ask, page_token) => {
      const { entries = [], next_page_token } = await ask("ListEntries", {
        ...dates,
        filter,
        page_size: PAGE_SIZE,
        page_token,
      });
      return [
        entries.flatMap((entry) =>
          (entry.postings ?? []).map((posting): [JournalEntry, JournalEntry.Posting] => [
            entry,
            posting,
          ]),
        ),
        next_page_token,
      ];
    },
    (rows, more) => [
      listing(view, {
        title: "Entries",
        rows,
        columns: [
          ...entryColumns<(typeof rows)[number]>(view, ([entry]) => entry),
          { title: "Account", kind: "code", value: ([, { account }]) => account },
          {
            title: "Debit",
            kind: "exact",
            value: ([, { amount = "" }]) => (amount.startsWith("-") ? "" : amount),
          },
          {
            title: "Credit",
            kind: "exact",
            value: ([, { amount = "" }]) => (amount.startsWith("-") ? amount.slice(1) : ""),
          },
        ],
        address: view.api(
          "journal",
          event
            ? { event: event.id, source: event.source }
            : { ...filter, from, "as-of": view.asOf },
        ),
        none: event
          ? "It has posted nothing itself. A close may have used it."
          : "Nothing is booked in these days.",
        ...more,
      }),
    ],
  );
}

/** The name of its payload, and that. */
export function payloadOf(event: LedgerEvent): [string, Record<string, unknown>] {
  return Object.entries(event).find(([, value]) => typeof value === "object") ?? ["", {}];
}

export function eventColumns<Row>(
  view: View,
  labelOf: (row: Row) => EventLabel | undefined,
): Column<Row>[] {
  return [
    {
      title: "Event",
      value: (row) => eventName(labelOf(row)),
      href: (row) => toEvent(view, labelOf(row)),
    },
    { title: "Kind", value: (row) => sentence(labelOf(row)?.kind ?? "") },
    { title: "Date", kind: "date", value: (row) => labelOf(row)?.date },
  ];
}

export function sentColumns(view: View): Column<ListEventsResponse.Item>[] {
  const field =
    (name: string) =>
    ({ event = {} }: ListEventsResponse.Item): string => {
      const value = payloadOf(event)[1][name];
      return typeof value === "string" ? value : "";
    };
  return [
    ...eventColumns<ListEventsResponse.Item>(view, ({ event = {} }) => ({
      ...event,
      kind: payloadOf(event)[0],
    })),
    {
      title: "About",
      value: (row) =>
        field("group")(row) || field("lot")(row) || field("security")(row) || field("curve")(row),
    },
    { title: "Amount", kind: "number", value: field("amount") },
    { title: "Currency", value: ({ event }) => event?.currency },
    { title: "Sent by", value: ({ sender }) => sender },
    { title: "Sent at", kind: "time", value: ({ time }) => time },
    { title: "Commit", kind: "number", value: ({ commit }) => commit },
  ];
}

export function eventList(view: View, filter: Narrowing, from = view.from): HTMLElement {
  return paged<ListEventsResponse.Item>(
    view,
    "Reading the events",
    async (ask, page_token) => {
      const { events = [], next_page_token } = await ask("ListEvents", {
        from,
        as_of: view.asOf,
        filter,
        page_size: PAGE_SIZE,
        page_token,
      });
      return [events, next_page_token];
    },
    (rows, more) => [
      listing(view, {
        title: "Events",
        rows,
        columns: sentColumns(view),
        address: view.api("events", { ...filter, from, "as-of": view.asOf }),
        none: "None is dated in these days.",
        ...more,
      }),
    ],
  );
}

export function findingColumns(view: View): Column<Finding>[] {
  const state = ({ acknowledged_by: by, reason, severity }: Finding): string =>
    by ? `Acknowledged by ${by}: ${reason}` : severity === "BLOCKING" ? "Blocks" : "Warning";
  const tone = ({ acknowledged_by, severity }: Finding): string =>
    acknowledged_by ? "" : severity === "BLOCKING" ? "badge bad" : "badge doubt";
  return [
    {
      title: "State",
      value: state,
      shown: (finding) => make("span", { className: tone(finding) }, state(finding)),
    },
    { title: "Check", value: ({ check = "" }) => sentence(check) },
    {
      title: "Subject",
      value: ({ subject }) => subject,
      href: ({ subject }) => toSubject(view, subject),
    },
    { title: "Date", kind: "date", value: ({ date }) => date },
    {
      title: "Event",
      value: ({ event }) => eventName(event),
      href: ({ event }) => toEvent(view, event),
    },
    { title: "What it found", value: ({ message }) => message },
  ];
}
