// Two states of knowledge side by side, and the commits between which to choose.
import type { CommitSummary, DiffResponse, GetReportResponse, Statement } from "accrete";
import { day } from "../../shared/dates";
import { type Content, hint, make } from "../../shared/elements";
import { knownAtOf } from "../dials";
import { counted, empty } from "../parts/cards";
import { heading, labelled, narrowings, textInput } from "../parts/controls";
import { link, toCommit, toFigure } from "../parts/links";
import { eventColumns } from "../parts/lists";
import { statementPanel } from "../parts/statement";
import { listing } from "../parts/table";
import { knowledgeOf, type Page, type View } from "../view";
import { loading } from "../work";

function sideBySide(view: View, earlier: GetReportResponse, later: GetReportResponse): Content[] {
  const commits = [earlier.basis?.commit ?? "0", later.basis?.commit ?? "0"];
  return (later.statements ?? []).map(({ key, title, lines = [] }, place) => {
    const before = earlier.statements?.[place].lines ?? [];
    const both: Statement = {
      title,
      columns: commits.map((commit) => `Commit ${commit}`),
      lines: lines.map((line, i) => ({
        ...line,
        amounts: [before[i]?.amounts?.at(-1) ?? "", line.amounts?.at(-1) ?? ""],
      })),
    };
    return statementPanel(view, both, {
      href: (line, column) =>
        toFigure(view, {
          statement: key,
          line: line.key,
          from: view.yearStart,
          "as-of": view.asOf,
          "known-at": commits[column],
        }),
      marked: ({ amounts = [] }) => amounts[0] !== amounts[1],
    });
  });
}

function causes(
  view: View,
  { changes = [], since }: DiffResponse,
  closedThrough: string,
): Content[] {
  const address = view.api("diff", {
    ...view.filter,
    since: since?.commit ?? "0",
    "as-of": view.asOf,
  });
  if (changes.length === 0)
    return [
      empty(
        `No balance of ${day(view.asOf)} differs between the two. Try an earlier commit, or a later accounting date.`,
      ),
    ];
  const at =
    (commit = "0") =>
    ({ account }: DiffResponse.Change): string =>
      toFigure(view, {
        statement: "balances",
        line: account,
        alone: "true",
        "as-of": view.asOf,
        "known-at": commit,
      });
  const isLate = ({ event }: DiffResponse.Cause): boolean =>
    event?.date !== undefined && event.date <= closedThrough;
  const rows = changes
    .flatMap(({ account, causes: own = [] }) => own.map((cause) => ({ ...cause, account })))
    .sort(
      (one, other) =>
        Number(isLate(other)) - Number(isLate(one)) ||
        Math.abs(Number(other.change)) - Math.abs(Number(one.change)),
    );
  const remark = (cause: DiffResponse.Cause): string =>
    cause.rules_upgrade
      ? "Rules upgrade"
      : cause.other_entries
        ? counted(cause.other_entries, "other entry", "other entries")
        : isLate(cause)
          ? "Late"
          : "";
  return [
    listing(view, {
      title: "The events that did it",
      rows,
      columns: [
        ...eventColumns<(typeof rows)[number]>(view, ({ event }) => event),
        {
          title: "Remark",
          value: remark,
          shown: (row) =>
            make("span", { className: isLate(row) ? "badge doubt" : "" }, remark(row)),
        },
        { title: "Commit", kind: "number", value: ({ event }) => event?.commit },
        { title: "Account", kind: "code", value: ({ account }) => account },
        { title: "Change", kind: "exact", value: ({ change }) => change },
      ],
      address,
      above: [
        hint(
          `Debit is positive.${closedThrough ? ` A late event is dated up to ${day(closedThrough)}, which the earlier commit had closed.` : ""}`,
        ),
      ],
      pageSize: 12,
    }),
    listing(view, {
      title: "The balances that changed",
      rows: changes,
      columns: [
        { title: "Account", value: ({ account }) => account },
        { title: "Before", kind: "amount", value: ({ before }) => before, href: at(since?.commit) },
        {
          title: "After",
          kind: "amount",
          value: ({ after }) => after,
          href: at(String(view.commit)),
        },
        { title: "Change", kind: "amount", value: ({ change }) => change },
      ],
      address,
    }),
  ];
}

export const changes: Page = (view) => {
  const { address, asOf, filter } = view;
  const given = address.get("since");
  // The dial may have been turned back to it, or beyond.
  const since =
    given && !(Number(given) >= view.commit) ? given : String(Math.max(view.commit - 1, 0));
  const earlier = knowledgeOf(view.book, since);
  return [
    heading(
      "What changed",
      `${view.yearSoFar}, as known at commit ${view.commit} and before`,
      ...narrowings(view),
      labelled(
        "Since commit or time",
        textInput(address, "since", "The earlier commit, or a time in UTC", since, knownAtOf),
      ),
    ),
    loading(view, "Finding the causes", async (ask) => {
      const [difference, { books = [] }] = await Promise.all([
        ask("Diff", {
          since_commit: earlier.commit,
          since_time: earlier.time,
          as_of: asOf,
          filter,
        }),
        ask("GetStatus", { knowledge: earlier }),
      ]);
      return causes(view, difference, books[0].last_close ?? "");
    }),
    loading(view, "Drawing both statements", async (ask) => {
      const request = {
        periods: { from: view.yearStart, as_of: asOf, length: "LENGTH_YEAR" as const },
        filter,
        without_checks: true,
      };
      const [before, after] = await Promise.all([
        ask("GetReport", { ...request, knowledge: earlier }),
        ask("GetReport", request),
      ]);
      return sideBySide(view, before, after);
    }),
  ];
};

const COMMITS_SHOWN = 500;

export const commits: Page = (view) => [
  heading("Commits", "Who told the ledger what, and when. The latest come first."),
  loading(view, "Reading the log", async (ask) => {
    const skipped = Math.max(view.commit - COMMITS_SHOWN, 0);
    const { commits: rows = [] } = await ask("ListCommits", { since_commit: String(skipped) });
    return [
      listing<CommitSummary>(view, {
        title: "Commits",
        rows: rows.reverse(),
        columns: [
          {
            title: "Commit",
            kind: "code",
            value: ({ commit }) => commit,
            href: ({ commit }) => toCommit(view, commit),
          },
          { title: "Time", kind: "time", value: ({ time }) => time },
          { title: "Sent by", value: ({ sender }) => sender },
          { title: "Remark", value: ({ rules_upgrade }) => (rules_upgrade ? "Rules upgrade" : "") },
          { title: "Events", kind: "number", value: ({ events = 0 }) => events },
          { title: "Entries", kind: "number", value: ({ entries = 0 }) => entries },
          { title: "Locked through", kind: "date", value: ({ locked_through }) => locked_through },
          {
            title: "Hash",
            kind: "code",
            value: ({ hash }) => hash,
            shown: ({ hash = "" }) => make("code", { title: hash }, hash.slice(0, 16)),
          },
        ],
        address: view.api("commits"),
        partial: skipped > 0,
        below:
          skipped > 0
            ? [hint(link(view.address.with({ "known-at": String(skipped) }), "Earlier commits"))]
            : [],
      }),
    ];
  }),
];
