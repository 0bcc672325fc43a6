// One figure, opened: by portfolio and pool, then by group and lot, then by entry.
import type { GetBreakdownRequest, GetBreakdownResponse, Place } from "accrete";
import { day } from "../../shared/dates";
import { type Content, hint, make } from "../../shared/elements";
import { sentence } from "../../shared/words";
import { remarks, tiles } from "../parts/cards";
import { chart } from "../parts/charts";
import { dateInput, heading, labelled, narrowings } from "../parts/controls";
import { link, toEntry, toPlace } from "../parts/links";
import { entryColumns, PAGE_SIZE, paged } from "../parts/lists";
import { listing } from "../parts/table";
import type { Page, View } from "../view";
import { loading } from "../work";
import { layoutNamed } from "./statements";

type Part = GetBreakdownResponse.Part;

/** Their figures add up postings, so they go down to entries. */
const POSTED = [
  "profit_or_loss",
  "comprehensive_income",
  "balance_sheet",
  "changes_in_equity",
  "cash_flows",
  "balances",
  "movements",
];

const nameOf = ({ kind, name }: Place = {}): string =>
  name || (kind === "group" ? "No group or lot" : "No portfolio or pool");
const isSubject = ({ kind }: Place): boolean => kind === "group" || kind === "lot";

function placeIn(text: string): Place {
  const [kind, ...name] = text.split("=");
  return { kind, name: name.join("=") };
}

class Figure {
  readonly within: Place[];
  readonly by: "portfolio" | "subject" | "entry";
  readonly request: GetBreakdownRequest;
  readonly api: string;

  constructor(readonly view: View) {
    const { address, filter, asOf } = view;
    const [statement, line, column, layout, from] = [
      "statement",
      "line",
      "column",
      "layout",
      "from",
    ].map((name) => address.get(name));
    this.within = address.all("within").map(placeIn);
    const single = this.within.some(isSubject) || filter.group || filter.lot;
    const first = this.within.length === 0 && !filter.portfolio && !single;
    this.by = single && POSTED.includes(statement) ? "entry" : first ? "portfolio" : "subject";
    const by = ({ portfolio: "BY_UNSPECIFIED", subject: "BY_SUBJECT", entry: "BY_ENTRY" } as const)[
      this.by
    ];
    // The dial may have moved to before the period began.
    const start = from <= asOf ? from : view.yearStart;
    this.request = {
      statement,
      line,
      column,
      layout: layoutNamed(layout),
      from: start,
      as_of: asOf,
      filter,
      within: this.within,
      alone: address.get("alone") === "true",
      credit: address.get("credit") === "true",
      by,
    };
    const within = address.all("within");
    this.api = view.api("breakdown", {
      ...filter,
      statement,
      line,
      column,
      layout,
      from: start,
      "as-of": asOf,
      within,
      by: this.by,
      alone: address.get("alone"),
      credit: address.get("credit"),
    });
  }

  /** The way here, and the amount. */
  top({ title = "", label = "", amount = "0", from, as_of = "" }: GetBreakdownResponse): Content[] {
    const { view, within, request } = this;
    const all = view.address.all("within");
    const name = [label, request.column && sentence(request.column)].filter(Boolean).join(", ");
    const steps = [name, ...within.map(nameOf)].map((words, depth) =>
      depth < within.length
        ? link(view.address.with({ within: all.slice(0, depth) }), words)
        : make("b", {}, words),
    );
    const last = within.at(-1);
    const page = last && toPlace(view, last);
    const balance = request.statement === "balance_sheet" || request.statement === "balances";
    document.title = `${name} \u00b7 ${view.book} \u00b7 Accrete`;
    return [
      heading(
        name,
        `${title}, ${balance ? "at" : from ? `${day(from)} to` : "up to"} ${day(as_of)}`,
        ...narrowings(view),
        ...(balance && this.by !== "entry"
          ? []
          : [labelled("From", dateInput("from", "The first day of the period", from ?? ""))]),
        ...(page ? [link(page, `The ${last.kind}\u2019s page`)] : []),
      ),
      make("nav", { className: "trail", ariaLabel: "The way here" }, ...steps),
      tiles([
        {
          label: last ? nameOf(last) : "In all",
          value: view.amount(amount, "exact"),
          below: view.currency,
        },
      ]),
    ];
  }

  parts({ parts = [], rest, amount, has_entries }: GetBreakdownResponse): HTMLElement {
    const { view } = this;
    const href = ({ place = {} }: Part): string => {
      const deeper = view.address.with({
        within: [...view.address.all("within"), `${place.kind}=${place.name ?? ""}`],
      });
      // A note's figure rests on measurements too, so it leads to all that lies behind it.
      return has_entries || place.kind === "portfolio"
        ? deeper
        : view.address.to(place.kind === "group" ? "group" : "holdings", {
            [place.kind ?? ""]: place.name,
            from: view.from,
          });
    };
    const title = this.by === "portfolio" ? "By portfolio and pool" : "By group and lot";
    const largest = parts.slice(0, 12);
    const series = [{ name: "Amount", values: largest.map((part) => part.amount ?? "") }];
    const bars = (): HTMLElement =>
      chart({
        title,
        labels: largest.map(({ place }) => (place?.kind === "pool" ? "Pool " : "") + nameOf(place)),
        series,
        horizontal: true,
        href: (i) => href(largest[i]),
      });
    return listing<Part>(view, {
      title,
      rows: parts,
      columns: [
        { title: "Name", value: ({ place }) => nameOf(place), href },
        { title: "Kind", value: ({ place = {} }) => place.name && sentence(place.kind ?? "") },
        {
          title: "Groups and lots",
          kind: "number",
          value: ({ subjects }) => (this.by === "portfolio" ? subjects : ""),
        },
        { title: "Amount", kind: "amount", value: (part) => part.amount, href },
      ],
      footer: [...(rest ? [row("The rest", rest)] : []), row("Total", amount)],
      address: this.api,
      above:
        parts.length > 2
          ? [
              bars(),
              ...(parts.length > largest.length
                ? [hint(`The chart has the largest ${largest.length}.`)]
                : []),
            ]
          : [],
      none: "Nothing adds to this figure.",
    });
  }

  entries(): HTMLElement {
    const { view } = this;
    let answer: GetBreakdownResponse = {};
    return paged<GetBreakdownResponse.Item>(
      view,
      "Finding the entries",
      async (ask, page_token) => {
        answer = await ask("GetBreakdown", { ...this.request, page_size: PAGE_SIZE, page_token });
        return [answer.entries ?? [], answer.next_page_token];
      },
      (rows, { partial, below = [] }) => {
        const { brought_forward: earlier, amount, notes } = answer;
        const table = listing(view, {
          title: "By entry",
          rows,
          columns: [
            ...entryColumns<GetBreakdownResponse.Item>(view, ({ entry = {} }) => entry).filter(
              ({ title }) => title !== "Group or lot",
            ),
            {
              title: "Amount",
              kind: "exact",
              value: (item) => item.amount,
              href: ({ entry }) => toEntry(view, entry?.id),
            },
          ],
          footer: [...(earlier ? [row("Brought forward", earlier)] : []), row("Total", amount)],
          address: this.api,
          partial,
          below: [
            ...below,
            ...(earlier
              ? [hint(link(view.address.with({ from: "" }), "List the earlier entries too"))]
              : []),
          ],
          none: "No entry adds to this figure.",
        });
        return [...this.top(answer), table, ...remarks(notes)];
      },
    );
  }
}

const row = (label: string, amount?: string): [string, Record<string, string | undefined>] => [
  label,
  { Amount: amount },
];

export const figure: Page = (view) => {
  const opened = new Figure(view);
  if (opened.by === "entry") return [opened.entries()];
  return [
    loading(view, "Dividing the figure", async (ask) => {
      const answer = await ask("GetBreakdown", opened.request);
      return [...opened.top(answer), opened.parts(answer), ...remarks(answer.notes)];
    }),
  ];
};
