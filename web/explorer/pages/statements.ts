// The primary statements.
import type { Layout, Periods, Statement } from "accrete";
import { day } from "../../shared/dates";
import { empty, remarks } from "../parts/cards";
import { waterfall } from "../parts/charts";
import { choice, dateInput, heading, labelled, narrowings, toggle } from "../parts/controls";
import { type Opener, reportOpener, statementPanel } from "../parts/statement";
import type { Page } from "../view";
import { loading } from "../work";

export const LENGTHS: [string, string][] = [
  ["year", "Years"],
  ["quarter", "Quarters"],
  ["month", "Months"],
];
export const lengthNamed = (name: string): Periods.Length =>
  `LENGTH_${name.toUpperCase()}` as Periods.Length;
export const layoutNamed = (name: string): Layout =>
  name === "ifrs18" ? "LAYOUT_IFRS18" : "LAYOUT_UNSPECIFIED";

/** Of the last column. */
function profitChart({ lines = [], columns = [] }: Statement, href?: Opener): HTMLElement {
  const last = columns.length - 1;
  const steps = lines
    .filter(({ role, key }) => role === "ROLE_ITEM" || key === "service_result" || key === "profit")
    .map((line) => ({
      label: line.label ?? "",
      amount: line.amounts?.[last] ?? "",
      balance: line.role === "ROLE_TOTAL",
      href: href?.(line, last),
    }));
  return waterfall(`Period to ${day(columns[last])}`, steps);
}

export const statements: Page = (view) => {
  const { address, asOf, filter } = view;
  const layout = address.get("layout") || "default";
  const period = address.get("period") || "year";
  const from =
    address.get("from") || period !== "year" || !(view.closes[0] < view.yearStart)
      ? view.from
      : view.lastYearStart;
  const unclosed = !view.closes.includes(asOf);
  const provisional = unclosed && address.get("provisional") === "true";
  return [
    heading(
      "Statements",
      provisional
        ? `As if closed on ${day(asOf)}. Nothing of that is posted, so these figures do not open.`
        : `${day(from)} to ${day(asOf)}`,
      ...narrowings(view),
      ...(unclosed ? [toggle(address, "provisional", "As if closed")] : []),
      labelled("From", dateInput("from", "The first day", from)),
      choice(address, "period", "Columns", [...LENGTHS, ["close", "Closes"]], period),
      choice(
        address,
        "layout",
        "Layout",
        [
          ["default", "In brief"],
          ["ifrs18", "IFRS 18"],
        ],
        layout,
      ),
    ),
    loading(view, "Drawing the statements", async (ask) => {
      const periods = { from, as_of: asOf, length: lengthNamed(period) };
      const report = await ask("GetReport", {
        periods,
        filter,
        provisional,
        layout: layoutNamed(layout),
        without_checks: true,
      });
      const api = view.api("report", {
        ...filter,
        from,
        "as-of": asOf,
        period,
        layout,
        provisional: provisional ? "true" : "",
      });
      const panels = (report.statements ?? []).map((statement, place) => {
        const href = provisional ? undefined : reportOpener(view, statement, from, { layout });
        return statementPanel(view, statement, {
          href,
          from,
          address: api,
          above: place === 0 ? [profitChart(statement, href)] : [],
        });
      });
      return [
        ...(panels.length > 0 ? panels : [empty("Nothing is booked by then.")]),
        ...remarks(report.notes),
      ];
    }),
  ];
};
