// The investments: by pool, by lot, and one lot.
import type { GetBreakdownResponse, Holding } from "accrete";
import { percent } from "../../shared/amounts";
import { day } from "../../shared/dates";
import { type Content, hint, make } from "../../shared/elements";
import { sentence } from "../../shared/words";
import { empty, facts, pair, panel, remarks } from "../parts/cards";
import { chart } from "../parts/charts";
import { fromInput, heading, narrowings } from "../parts/controls";
import { link, maybeLink, toFigure, toPlace } from "../parts/links";
import { entryList } from "../parts/lists";
import { listing } from "../parts/table";
import type { Page, View } from "../view";
import { loading } from "../work";
import { balanceList } from "./balances";

const INVESTMENTS = { statement: "balances", line: "asset:investments" };
/** Beyond this, the lots are listed pool by pool. */
const MOST_LOTS_AT_ONCE = 3000;

function lotList(view: View): HTMLElement {
  return loading(view, "Valuing the lots", async (ask) => {
    const {
      holdings: rows = [],
      carrying_amount,
      notes,
    } = await ask("ListHoldings", { as_of: view.asOf, filter: view.filter });
    const href = (row: Holding): string | undefined =>
      toPlace(view, { kind: "lot", name: row.lot });
    const table = listing(view, {
      title: "Lots",
      rows,
      columns: [
        { title: "Lot", value: (row) => row.lot ?? "No lot", href },
        {
          title: "Pool",
          value: ({ pool }) => pool,
          href: ({ pool }) => toPlace(view, { kind: "pool", name: pool }),
        },
        { title: "Security", value: ({ security }) => security },
        { title: "Instrument", value: ({ instrument = "" }) => sentence(instrument) },
        { title: "Measured at", value: ({ classification = "" }) => sentence(classification) },
        { title: "Yield", kind: "rate", value: (row) => row.yield },
        { title: "Cost", kind: "amount", value: ({ cost }) => cost, href },
        { title: "Fair value", kind: "amount", value: ({ fair_value }) => fair_value, href },
        {
          title: "Unrealised gain",
          kind: "amount",
          value: ({ unrealised_gain }) => unrealised_gain,
          href,
        },
        {
          title: "Carrying amount",
          kind: "amount",
          value: (row) => row.carrying_amount,
          href: (row) => row.lot && toFigure(view, { ...INVESTMENTS, lot: row.lot }),
        },
      ],
      footer: [["Total", { "Carrying amount": carrying_amount }]],
      address: view.api("holdings", { ...view.filter, "as-of": view.asOf }),
      none: "No lot is held on that day.",
    });
    return [table, ...remarks(notes)];
  });
}

function poolList(view: View, { parts = [], amount }: GetBreakdownResponse): HTMLElement {
  const href = ({ place = {} }: GetBreakdownResponse.Part): string | undefined =>
    toPlace(view, place);
  const nameOf = ({ place }: GetBreakdownResponse.Part): string => place?.name ?? "No pool";
  const largest = parts.slice(0, 12);
  const series = [{ name: "Carrying amount", values: largest.map((part) => part.amount ?? "") }];
  return listing(view, {
    title: "Pools",
    rows: parts,
    columns: [
      { title: "Pool", value: nameOf, href },
      { title: "Lots", kind: "number", value: ({ subjects }) => subjects },
      { title: "Carrying amount", kind: "amount", value: (part) => part.amount, href },
    ],
    footer: [["Total", { "Carrying amount": amount }]],
    above: [
      chart({
        title: "the largest pools",
        labels: largest.map(nameOf),
        series,
        horizontal: true,
        href: (i) => href(largest[i]),
      }),
    ],
    none: "Nothing is held on that day.",
    pageSize: 12,
  });
}

export const holdings: Page = (view) => {
  const top = heading("Holdings", `At the end of ${day(view.asOf)}`, ...narrowings(view));
  if (view.filter.pool)
    return [
      top,
      hint(link(view.address.to("groups", view.filter), "The groups that it backs")),
      lotList(view),
    ];
  return [
    top,
    loading(view, "Adding up the pools", async (ask) => {
      const pools = await ask("GetBreakdown", {
        ...INVESTMENTS,
        as_of: view.asOf,
        filter: view.filter,
      });
      if (!pools.parts) return [empty("Nothing is held on that day.")];
      const lots = pools.parts.reduce((count, { subjects = 0 }) => count + subjects, 0);
      const all = make(
        "span",
        {},
        "Choose a pool to see its lots, or ",
        link(view.api("holdings", { "as-of": view.asOf }), "download them all"),
        ".",
      );
      return [poolList(view, pools), lots <= MOST_LOTS_AT_ONCE ? lotList(view) : hint(all)];
    }),
  ];
};

function lotFacts(view: View, row: Holding): Content {
  const amounts = [
    "cost",
    "amortised_cost",
    "accrued_interest",
    "allowance",
    "fair_value",
    "unrealised_gain",
    "carrying_amount",
  ] as const;
  return pair(
    panel(
      "What it is",
      [],
      facts(
        ["Instrument", sentence(row.instrument ?? "")],
        ["Security", row.security],
        ["Pool", maybeLink(toPlace(view, { kind: "pool", name: row.pool }), row.pool ?? "")],
        ["Measured at", sentence(row.classification ?? "")],
        ["Bought on", day(row.bought_on ?? "")],
        ["Face", row.face && `${view.amount(row.face, "exact")} ${row.currency}`],
        ["Units", row.units?.toString()],
        ["Effective yield", row.yield === undefined ? "" : percent(row.yield)],
        ["Credit stage", row.stage?.toString()],
        ["Priced on", day(row.priced_on ?? "")],
        ...Object.entries(row.labels ?? {}),
      ),
    ),
    listing<(typeof amounts)[number]>(view, {
      title: "Values",
      rows: amounts.filter((name) => row[name]),
      columns: [
        { title: "Value", value: sentence },
        {
          title: "Amount",
          kind: "amount",
          value: (name) => row[name],
          href: (name) => (name === "carrying_amount" ? toFigure(view, INVESTMENTS) : undefined),
        },
      ],
    }),
  );
}

export const lot: Page = (view) => {
  const filter = { lot: view.address.get("lot") };
  return [
    heading(
      filter.lot,
      make(
        "span",
        { className: "links" },
        `A lot, at the end of ${day(view.asOf)}`,
        link(view.address.to("events", filter), "Events"),
      ),
      fromInput(view),
    ),
    loading(view, "Valuing the lot", async (ask) => {
      const { holdings: rows = [], notes } = await ask("ListHoldings", {
        as_of: view.asOf,
        filter,
      });
      return [...rows.map((row) => lotFacts(view, row)), ...remarks(notes)];
    }),
    balanceList(view),
    entryList(view, filter),
  ];
};
