// One entry: what it posted, its rule, its working, and the events that it rests on.
import type { ExplainEntryResponse, JournalEntry } from "accrete";
import { day, moment } from "../../shared/dates";
import { type Content, make } from "../../shared/elements";
import { sentence } from "../../shared/words";
import { facts, pair, panel, remarks } from "../parts/cards";
import { heading } from "../parts/controls";
import {
  eventName,
  link,
  maybeLink,
  subjectOf,
  toCommit,
  toEvent,
  toFigure,
  toPlace,
} from "../parts/links";
import { remarkOn, sentColumns } from "../parts/lists";
import { type Column, listing } from "../parts/table";
import type { Page, View } from "../view";
import { loading } from "../work";

const fixed = (value: number, decimals: number): string =>
  value.toLocaleString("en-GB", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });

/** The page rounds it, and CSV has every digit. */
function numbers<Row>(
  title: string,
  decimals: number,
  value: (row: Row) => number | undefined,
): Column<Row> {
  return {
    title,
    kind: "number",
    value: (row) => value(row) ?? 0,
    shown: (row) => fixed(value(row) ?? 0, decimals),
  };
}

function postings(
  view: View,
  title: string,
  rows: JournalEntry.Posting[],
  { group, lot }: JournalEntry,
): HTMLElement {
  return listing(view, {
    title,
    rows,
    columns: [
      {
        title: "Account",
        value: ({ account }) => account,
        href: ({ account }) => toFigure(view, { statement: "balances", line: account, group, lot }),
      },
      {
        title: "Debit",
        kind: "exact",
        value: ({ amount = "" }) => (amount.startsWith("-") ? "" : amount),
      },
      {
        title: "Credit",
        kind: "exact",
        value: ({ amount = "" }) => (amount.startsWith("-") ? amount.slice(1) : ""),
      },
    ],
  });
}

function summary(
  view: View,
  { entry = {}, posted_in: commit = {}, rule, source }: ExplainEntryResponse,
): HTMLElement {
  const subject = subjectOf(entry);
  const about = facts(
    ["Rule", rule],
    ["Paragraph", source && make("b", {}, source)],
    ["Date", day(entry.date ?? "")],
    [sentence(subject.kind ?? ""), maybeLink(toPlace(view, subject), subject.name ?? "")],
    [
      "Policy",
      maybeLink(toPlace(view, { kind: "policy", name: entry.policy }), entry.policy ?? ""),
    ],
    ["Event", maybeLink(toEvent(view, entry.event), eventName(entry.event))],
    ["Remark", maybeLink(toEvent(view, entry.corrected_by), remarkOn(entry))],
    [
      "Posted in",
      make(
        "span",
        {},
        link(toCommit(view, commit.commit), `commit ${commit.commit}`),
        `, by ${commit.sender}, on ${moment(commit.time ?? "")}`,
      ),
    ],
  );
  return panel("What it is", [], about);
}

function working(
  view: View,
  { figures = [], schedules = [] }: ExplainEntryResponse,
  address: string,
): Content[] {
  const written = ({ amount, number, text = "" }: ExplainEntryResponse.Figure): string =>
    amount !== undefined ? fixed(amount, 4) : number !== undefined ? fixed(number, 8) : text;
  const steps = listing(view, {
    title: "The working",
    rows: figures,
    columns: [
      { title: "Figure", value: ({ label }) => label },
      {
        title: "Value",
        kind: "number",
        value: ({ amount, number, text }) => amount ?? number ?? text,
        shown: written,
      },
    ],
    address,
    none: "The entry posts its event\u2019s own amounts, so it has no working.",
  });
  const flows = schedules.map(({ title = "", curves = [], rows = [] }) =>
    listing<ExplainEntryResponse.Schedule.Row>(view, {
      title,
      rows,
      columns: [
        { title: "Date", kind: "date", value: ({ date }) => date },
        { title: "Kind", value: ({ kind = "" }) => sentence(kind) },
        numbers("Amount", 4, ({ amount }) => amount),
        numbers("Years", 4, ({ years }) => years),
        ...curves.map((curve, i) =>
          numbers<ExplainEntryResponse.Schedule.Row>(
            `Discount factor: ${curve}`,
            8,
            (row) => row.discount_factors?.[i],
          ),
        ),
      ],
      pageSize: 12,
    }),
  );
  return [steps, ...flows];
}

export const entry: Page = (view) => {
  const id = view.address.get("entry");
  return [
    heading(
      `Entry ${id}`,
      "The working is done again from the events, as the commit that posted it knew them.",
    ),
    loading(view, "Working it out again", async (ask) => {
      const answer = await ask("ExplainEntry", { entry_id: id });
      const { entry: posted = {}, recalculated, events = [], sent_in = [] } = answer;
      const lines = make(
        "div",
        {},
        postings(view, sentence(posted.step ?? ""), posted.postings ?? [], posted),
        ...(recalculated
          ? [postings(view, "The step in all, with what was posted before", recalculated, posted)]
          : []),
      );
      return [
        pair(lines, summary(view, answer)),
        ...remarks(answer.notes),
        ...working(view, answer, view.api("explain", { entry: id })),
        listing(view, {
          title: "The events that it rests on",
          rows: events.map((event, i) => ({ event, ...sent_in[i] })),
          columns: sentColumns(view),
        }),
      ];
    }),
  ];
};
