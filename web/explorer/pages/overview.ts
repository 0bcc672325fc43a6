// The year so far: the headline figures, their trend, and what needs attention.
import type { ListChecksResponse, Statement } from "accrete";
import { day, month, plusDays } from "../../shared/dates";
import { type Content, hint, make } from "../../shared/elements";
import { sentence } from "../../shared/words";
import { counted, empty, pair, panel, tiles } from "../parts/cards";
import { chart } from "../parts/charts";
import { heading } from "../parts/controls";
import { link, toFigure } from "../parts/links";
import { lineOf, reportOpener, statementExports, statementView } from "../parts/statement";
import type { Page, View } from "../view";
import { loading } from "../work";

const HEADLINES = [
  { label: "Insurance revenue", statement: "profit_or_loss", key: "insurance_revenue" },
  { label: "Profit", statement: "profit_or_loss", key: "profit" },
  { label: "OCI", statement: "comprehensive_income", key: "oci" },
  { label: "CSM of contracts issued", statement: "balance_sheet", key: "csm" },
  { label: "Equity", statement: "balance_sheet", key: "equity" },
];
const CLOSES_IN_TREND = 24;

function headlines(view: View, statements: Statement[]): HTMLElement {
  const hasYearBefore = (statements[0].columns ?? []).length > 1 && view.closes[0] < view.yearStart;
  return tiles(
    HEADLINES.map(({ label, statement, key }) => {
      const [now = "0", before = "0"] = [...(lineOf(statements, key).amounts ?? [])].reverse();
      return {
        label,
        value: view.amount(now),
        title: view.amount(now, "exact"),
        below: hasYearBefore
          ? `${statement === "balance_sheet" ? "Opening" : "All last year"}: ${view.amount(before)}`
          : "",
        href: toFigure(view, { statement, line: key, from: view.yearStart }),
      };
    }),
  );
}

function trend(view: View, statements: Statement[], from: string): Content[] {
  const { columns = [] } = statements[0];
  const plot = (title: string, keys: string[], line = false): HTMLElement => {
    const shown = HEADLINES.filter(({ key }) => keys.includes(key));
    const href = (close: number, series: number): string | undefined =>
      reportOpener(
        view,
        { key: shown[series].statement, columns },
        from,
      )({ key: shown[series].key }, close);
    const series = shown.map(({ label, key }) => ({
      name: label,
      values: lineOf(statements, key).amounts ?? [],
      line,
    }));
    const table: Statement = {
      title,
      columns: series.map(({ name }) => name),
      lines: columns.map((date, i) => ({
        key: String(i),
        label: day(date),
        amounts: series.map(({ values }) => values[i]),
      })),
    };
    const figures = statementView(view, table, {
      href: ({ key }, column) => href(Number(key), column),
    });
    return panel(
      title,
      [statementExports(table)],
      chart({ title, labels: columns.map(month), series, href }),
      make("details", {}, make("summary", {}, "The figures"), figures),
    );
  };
  return [
    pair(
      plot("Profit and OCI, from close to close", ["profit", "oci"]),
      plot("Contractual service margin", ["csm"], columns.length > 2),
    ),
  ];
}

function attention(
  view: View,
  { findings = [], open_count = "0" }: ListChecksResponse,
): HTMLElement {
  const { pending_events = "0", locked_through = "" } = view.status;
  const item = (tone: string, badge: string, ...words: Content[]): HTMLElement =>
    make("li", {}, make("span", { className: `badge ${tone}` }, badge), make("span", {}, ...words));
  const items = findings.slice(0, 5).map(({ severity, check = "", subject, message }) => {
    const words = [make("b", {}, sentence(check)), ` \u00b7 ${subject}: ${message}`];
    return severity === "BLOCKING"
      ? item("bad", "Blocks", ...words)
      : item("doubt", "Warning", ...words);
  });
  if (Number(open_count) > items.length)
    items.push(item("", "More", `${counted(open_count, "finding")} in all`));
  if (pending_events !== "0" && !findings.some(({ check }) => check === "pending_events"))
    items.push(item("doubt", "Pending", `${counted(pending_events, "event")} cannot apply yet`));
  if (items.length === 0)
    items.push(item("good", "Clear", "No check is open, and no event is pending"));
  if (view.closes.includes(view.asOf) && locked_through < view.asOf)
    items.push(
      item(
        "",
        "Open",
        `The period to ${day(view.asOf)} is not locked, so late events can still change it`,
      ),
    );
  if (!view.closes.includes(view.asOf))
    items.push(
      item("doubt", "No close", "The figures are as last measured, with the cash since then"),
    );
  return panel(
    "Needs attention",
    [link(view.address.to("close"), "Go to the close")],
    make("ul", { className: "attention" }, ...items),
  );
}

export const overview: Page = (view) => {
  const { asOf, closes } = view;
  const earlier = closes.filter((date) => date < asOf).at(-CLOSES_IN_TREND);
  const from = earlier ? plusDays(earlier, 1) : "";
  const figures = loading(view, "Adding up the year", async (ask) => {
    const report = await ask("GetReport", {
      periods: { from: view.lastYearStart, as_of: asOf, length: "LENGTH_YEAR" },
      without_checks: true,
      totals_only: true,
    });
    return [
      report.statements ? headlines(view, report.statements) : empty("Nothing is booked by then."),
    ];
  });
  return [
    heading(view.yearSoFar, `${view.book}, from ${day(view.yearStart)}. Every figure opens.`),
    figures,
    loading(view, "Running the checks", async (ask) => [
      attention(view, await ask("ListChecks", { as_of: asOf })),
    ]),
    loading(view, "Drawing the trend", async (ask) => {
      const { statements } = await ask("GetReport", {
        periods: { from, as_of: asOf, length: "LENGTH_CLOSE" },
        without_checks: true,
        totals_only: true,
      });
      return statements ? trend(view, statements, from) : [hint("There is no trend yet.")];
    }),
  ];
};
