// One group: its measurement, why that moved, and what it rests on.
import type { GroupMeasurement, Statement } from "accrete";
import { percent } from "../../shared/amounts";
import { day, month } from "../../shared/dates";
import { type Content, make } from "../../shared/elements";
import { sentence } from "../../shared/words";
import { empty, pair, panel, remarks, type Tile, tiles } from "../parts/cards";
import { chart, type Plot, type Series } from "../parts/charts";
import { fromInput, heading } from "../parts/controls";
import { link, maybeLink, toFigure, toPlace } from "../parts/links";
import { statementExports, statementView } from "../parts/statement";
import type { Page, View } from "../view";
import { loading } from "../work";
import { analysisPanel } from "./analysis";
import { modelOf } from "./groups";

const accountOf = ({ reinsurance }: GroupMeasurement, part: string): string =>
  `${reinsurance ? "asset:reinsurance" : "liability"}:${part}`;

function measurement(view: View, group: GroupMeasurement, incurred = "0"): Content[] {
  const {
    portfolio = "",
    pool = "",
    finance_method = "",
    measured_on = "",
    transition_approach,
    outside_ifrs17 = [],
    pnl_yield,
    warning,
  } = group;
  const parent = accountOf(group, "lrc");
  const tile = (label: string, amount: string | undefined, account?: string): Tile[] =>
    amount
      ? [
          {
            label,
            value: view.amount(amount),
            title: view.amount(amount, "exact"),
            href:
              account &&
              toFigure(view, {
                statement: "balances",
                line: account,
                credit: "true",
                "as-of": measured_on,
              }),
          },
        ]
      : [];
  const about: Content[] = [
    modelOf(group),
    `Finance method: ${sentence(finance_method).toLowerCase()}${pnl_yield === undefined ? "" : `, at ${percent(pnl_yield)}`}`,
    portfolio &&
      make(
        "span",
        {},
        "Portfolio ",
        maybeLink(toPlace(view, { kind: "portfolio", name: portfolio }), portfolio),
      ),
    pool && make("span", {}, "Pool ", maybeLink(toPlace(view, { kind: "pool", name: pool }), pool)),
    transition_approach ? `Transition: ${sentence(transition_approach).toLowerCase()}` : "",
    `Measured on ${day(measured_on)}, in ${view.currency}, with liabilities positive`,
  ];
  return [
    make(
      "ul",
      { className: "traits" },
      ...about.filter(Boolean).map((trait) => make("li", {}, trait)),
    ),
    tiles([
      ...tile("CSM", group.csm, `${parent}:csm`),
      ...tile("Future cash flows", group.future_cash_flows, `${parent}:cash_flows`),
      ...tile("Risk adjustment", group.risk_adjustment, `${parent}:risk_adjustment`),
      ...tile(
        "Loss component",
        Number(group.loss_component) ? group.loss_component : "",
        `${parent}:cash_flows:loss_component`,
      ),
      ...tile("Incurred claims", Number(incurred) ? incurred : "", accountOf(group, "lic")),
      ...tile("Accumulated OCI", group.accumulated_oci, "oci"),
      ...tile("Policyholders\u2019 accounts", group.account_balance),
    ]),
    ...remarks([
      ...outside_ifrs17.map((name) => `${sentence(name)} is outside IFRS 17`),
      ...(warning ? [warning] : []),
    ]),
  ];
}

/** Each column is a series, unless it is empty. */
function plotOf({ key, title = "", columns = [], lines = [] }: Statement): Plot {
  const section = key === "curves" ? lines.at(-1)?.section : undefined;
  const rows = lines.filter(
    (line) => line.role === "ROLE_ITEM" && (key !== "curves" || line.section === section),
  );
  const rates = key !== "expected_cash_flows";
  const series = columns
    .map(
      (name, i): Series => ({
        name,
        values: rows.map(({ amounts = [] }) => amounts[i] ?? ""),
        line: rates || name === "Net",
        dashed: ["Guarantee", "Cap", "Presentation"].includes(name),
      }),
    )
    .filter(({ values }) => values.some((value) => (rates ? value : Number(value))));
  if (key === "curves")
    return {
      title,
      rates,
      series,
      labels: rows.map(({ label = "" }) => label),
      places: rows.map(({ label = "" }) => parseInt(label)),
    };
  return {
    title,
    rates,
    series,
    stacked: !rates,
    labels: rows.map((line) => month(line.key ?? "")),
  };
}

export const group: Page = (view) => {
  const { address, asOf, from } = view;
  const name = address.get("group");
  const filter = { group: name };
  const others = [
    ["statements", "Statements"],
    ["journal", "Entries"],
    ["events", "Events"],
    ["methods", "Finance methods"],
    ["sensitivities", "Sensitivities"],
  ];
  return [
    heading(
      name,
      make(
        "span",
        { className: "links" },
        ...others.map(([page, label]) =>
          link(address.to(page, { ...filter, from: address.get("from") }), label),
        ),
      ),
      fromInput(view),
    ),
    loading(view, "Reading the measurement", async (ask) => {
      const [{ groups: [measured] = [] }, analysed] = await Promise.all([
        ask("ListGroups", { as_of: asOf, filter }),
        ask("GetAnalysis", { from, as_of: asOf, filter }),
      ]);
      if (!measured)
        return [
          empty(
            `This group is not measured by ${day(asOf)}, as known at commit ${view.commit}. It may still await its recognition. Look at its events, or try a later date or commit.`,
          ),
        ];
      const outlook = loading(view, "Projecting the group", async (again) => {
        const { statements = [], notes: more } = await again("GetGroup", {
          group: name,
          as_of: asOf,
        });
        const api = view.api("group", { group: name, "as-of": asOf });
        const panels = statements.map((table) =>
          panel(
            table.title ?? "",
            [statementExports(table, api)],
            chart(plotOf(table)),
            make("details", {}, make("summary", {}, "The figures"), statementView(view, table)),
          ),
        );
        return [...panels.slice(0, 1), pair(...panels.slice(1)), ...remarks(more)];
      });
      const claims = {
        statement: "balances",
        line: accountOf(measured, "lic"),
        credit: true,
        as_of: measured.measured_on,
        filter,
      };
      return [
        ...measurement(view, measured, (await ask("GetBreakdown", claims)).amount),
        analysisPanel(view, analysed),
        outlook,
      ];
    }),
  ];
};
