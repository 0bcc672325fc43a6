// The same events under several finance methods, side by side.
import type { CompareResponse, Policy, Statement } from "accrete";
import { day, month } from "../../shared/dates";
import { type Content, make } from "../../shared/elements";
import { sentence } from "../../shared/words";
import { go } from "../address";
import { empty, pair, panel, remarks } from "../parts/cards";
import { chart } from "../parts/charts";
import { heading, narrowings } from "../parts/controls";
import { toFigure } from "../parts/links";
import { lineOf, statementExports, statementPanel, statementView } from "../parts/statement";
import type { Page, View } from "../view";
import { loading } from "../work";

type Method = Exclude<Policy.FinanceMethod, "FINANCE_METHOD_UNSPECIFIED">;

/** Whether each is shown at first. The type checker asks for every method of the protos. */
const METHODS: Record<Method, boolean> = {
  CURRENT: true,
  LOCKED_IN: true,
  LEVEL_YIELD: true,
  PROJECTED_CREDITING: false,
  BOOK_YIELD: false,
  CURRENT_PERIOD_BOOK_YIELD: false,
  RESET_ON_RATE_CHANGE: false,
  RESET_ON_EXPECTATION: false,
  SPLIT: false,
  MIRRORING: false,
  MIRRORING_FASB: false,
};

const nameOf = ({ label = "" }: CompareResponse.Alternative): string =>
  label === "POSTED" ? "As posted" : sentence(label);

function chooser(view: View, chosen: string[]): HTMLElement {
  const all = Object.keys(METHODS);
  const boxes = all.map((name) => {
    const onchange = (): void =>
      go(
        view.address.with({
          methods: all.filter((one) => chosen.includes(one) !== (one === name)).join(",") || "none",
        }),
      );
    return make(
      "label",
      {},
      make("input", { id: name, type: "checkbox", checked: chosen.includes(name), onchange }),
      sentence(name),
    );
  });
  return make(
    "fieldset",
    { className: "card tools", ariaLabel: "The methods to set beside what is posted" },
    ...boxes,
  );
}

function overTime(
  view: View,
  title: string,
  key: string,
  alternatives: CompareResponse.Alternative[],
): HTMLElement {
  const dates = alternatives[0].statements?.[0].columns ?? [];
  const series = alternatives.map((one) => ({
    name: nameOf(one),
    values: lineOf(one.statements ?? [], key).amounts ?? [],
    line: dates.length > 3,
  }));
  const table: Statement = {
    title,
    columns: series.map(({ name }) => name),
    lines: dates.map((date, i) => ({
      label: day(date),
      amounts: series.map(({ values }) => values[i]),
    })),
  };
  return panel(
    title,
    [statementExports(table)],
    chart({ title, labels: dates.map(month), series }),
    make("details", {}, make("summary", {}, "The figures"), statementView(view, table)),
  );
}

function lastYear(
  view: View,
  alternatives: CompareResponse.Alternative[],
  address: string,
): Content[] {
  return (alternatives[0].statements ?? []).map(({ key, title, lines = [] }, place) => {
    const amountsOf = (i: number): string[] =>
      alternatives.map(({ statements = [] }) => statements[place].lines?.[i].amounts?.at(-1) ?? "");
    const table = {
      title,
      columns: alternatives.map(nameOf),
      lines: lines.map((line, i) => ({ ...line, amounts: amountsOf(i) })),
    };
    return statementPanel(view, table, {
      address,
      href: (line, column) =>
        column === 0
          ? toFigure(view, { statement: key, line: line.key, from: view.yearStart })
          : undefined,
    });
  });
}

export const methods: Page = (view) => {
  const { asOf, filter } = view;
  const named = view.address.get("methods").split(",");
  const chosen = (Object.keys(METHODS) as Method[]).filter((name) =>
    named[0] ? named.includes(name) : METHODS[name],
  );
  return [
    heading(
      "Finance methods",
      `${view.yearSoFar}, had every group followed one method from its start. Nothing is posted.`,
      ...narrowings(view),
    ),
    chooser(view, chosen),
    chosen.length === 0
      ? empty("Choose a method to set beside what is posted.")
      : loading(view, "Measuring the groups again", async (ask) => {
          const treatments = [{}, ...chosen.map((method) => ({ method }))];
          const { alternatives = [] } = await ask("Compare", {
            periods: { as_of: asOf, length: "LENGTH_YEAR" },
            filter,
            treatments,
          });
          if (!alternatives[0].statements) return [empty("Nothing is booked by then.")];
          const address = view.api("compare", {
            ...filter,
            "as-of": asOf,
            period: "year",
            methods: ["POSTED", ...chosen].join(","),
          });
          return [
            pair(
              overTime(view, "Profit, by year", "profit", alternatives),
              overTime(view, "Accumulated OCI", "accumulated_oci", alternatives),
            ),
            ...lastYear(view, alternatives, address),
            ...remarks(alternatives.flatMap(({ notes = [] }) => notes)),
          ];
        }),
  ];
};
