// The statements of the coming periods, if all goes as expected.
import { day, month, monthEnd } from "../../shared/dates";
import { pair, panel, remarks } from "../parts/cards";
import { chart } from "../parts/charts";
import { choice, dateInput, heading, labelled, narrowings } from "../parts/controls";
import { lineOf, statementPanel } from "../parts/statement";
import type { Page } from "../view";
import { loading } from "../work";
import { shocksIn, shocksInput } from "./sensitivities";
import { lengthNamed, LENGTHS } from "./statements";

export const forecast: Page = (view) => {
  const { address, filter } = view;
  const start = view.closes.at(-1) ?? view.asOf;
  const period = address.get("period") || "year";
  const until = address.get("until") || monthEnd(start, { year: 60, quarter: 24 }[period] ?? 12);
  const shocks = shocksIn(view);
  return [
    heading(
      "Forecast",
      `From the latest close, ${day(start)}, whatever the accounting date. Nothing is posted.`,
      ...narrowings(view),
      labelled("Until", dateInput("until", "The last day", until)),
      choice(address, "period", "Columns", LENGTHS, period),
      shocksInput(view, "None"),
    ),
    loading(view, "Running the book forward", async (ask) => {
      const {
        statements = [],
        notes,
        from,
      } = await ask("GetForecast", {
        until,
        length: lengthNamed(period),
        filter,
        shocks: shocks.map((name) => ({ name })),
      });
      const labels = (statements[0]?.columns ?? []).map(month);
      const plot = (title: string, line: boolean, ...keys: [string, string][]): HTMLElement =>
        panel(
          title,
          [],
          chart({
            title,
            labels,
            series: keys.map(([key, name]) => ({
              name,
              values: lineOf(statements, key).amounts ?? [],
              line,
            })),
          }),
        );
      const api = view.api("forecast", { ...filter, until, period, shocks: shocks.join(",") });
      return [
        pair(
          plot("Profit and OCI", false, ["profit", "Profit"], ["oci", "OCI"]),
          plot("CSM and equity", true, ["csm", "CSM"], ["equity", "Equity"]),
        ),
        ...statements.map((statement) => statementPanel(view, statement, { address: api, from })),
        ...remarks(notes),
      ];
    }),
  ];
};
