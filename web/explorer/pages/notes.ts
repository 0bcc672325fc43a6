// The notes to the statements, one at a time.
import type { Statement } from "accrete";
import type { Content } from "../../shared/elements";
import { hasFigures } from "../../shared/statement_table";
import { empty, remarks } from "../parts/cards";
import { chart, waterfall } from "../parts/charts";
import { choice, fromInput, heading, narrowings } from "../parts/controls";
import { toFigure } from "../parts/links";
import { type Opener, statementPanel } from "../parts/statement";
import type { Page } from "../view";
import { loading } from "../work";

/** The sensitivities have a page of their own. */
const NOTES: [string, string][] = [
  ["by_component", "Contracts issued, by component"],
  ["by_coverage", "Contracts issued, by coverage and claims"],
  ["reinsurance_by_component", "Reinsurance held, by component"],
  ["reinsurance_by_coverage", "Reinsurance held, by coverage and claims"],
  ["financial_position", "Financial position"],
  ["revenue", "Insurance revenue"],
  ["new_business", "New business"],
  ["csm_release", "Expected release of the CSM"],
  ["finance_result", "Investment return and finance expenses"],
  ["finance_analysis", "Finance expenses by cause"],
  ["claims_development", "Claims development"],
  ["reinsurance_claims_development", "Claims development of reinsurance held"],
  ["method_changes", "Changes of finance method"],
  ["transition_equity", "Equity at the transition"],
  ["by_approach", "Contracts issued, by transition approach"],
  ["reinsurance_by_approach", "Reinsurance held, by transition approach"],
  ["transition_oci", "OCI since the transition"],
  ["acquisition_asset", "Prepaid acquisition costs"],
  ["underlying_items", "Contracts with direct participation"],
  ["policies", "Policies applied"],
  ["discount_curves", "Discount curves"],
  ["concentrations", "Concentrations"],
  ["credit_risk", "Credit risk of the contracts"],
  ["maturity", "Maturity of the liabilities"],
  ["investments", "Investments"],
  ["credit_losses", "Credit losses"],
  ["measures", "Management's own measures"],
  ["ties", "How the notes tie"],
];

/** A roll-forward is a waterfall, curves are lines, and any other has bars for its first section. */
function chartOf(
  { key, title = "", columns = [], lines = [] }: Statement,
  href: Opener,
): Content[] {
  if (key === "policies" || key === "ties") return [];
  if (key === "discount_curves") {
    const labels = columns.slice(0, -1);
    const series = lines.map(({ label = "", amounts = [] }) => ({
      name: label,
      values: amounts.slice(0, -1),
      line: true,
    }));
    return [
      chart({ title, labels, places: labels.map((label) => parseInt(label)), series, rates: true }),
    ];
  }
  if (lines[0]?.key === "opening" && columns.at(-1) === "Total") {
    const column = columns.includes("CSM") ? columns.indexOf("CSM") : columns.length - 1;
    const steps = lines
      .filter((line) => line.role !== "ROLE_DETAIL")
      .map((line) => ({
        label: line.label ?? "",
        amount: line.amounts?.[column] ?? "",
        balance: line.role === "ROLE_TOTAL",
        href: href(line, column),
      }));
    return [waterfall(columns[column], steps)];
  }
  const items = lines.filter(
    (line) => line.role === "ROLE_ITEM" && !line.rates && hasFigures({ amounts: line.amounts }),
  );
  const shown = items.filter(({ section }) => section === items[0].section).slice(0, 12);
  const series = columns
    .slice(0, 4)
    .map((name, i) => ({ name, values: shown.map(({ amounts = [] }) => amounts[i] ?? "") }));
  if (shown.length < 2) return [];
  return [
    chart({
      title,
      labels: shown.map(({ label = "" }) => label),
      series,
      horizontal: true,
      href: (line, column) => href(shown[line], column),
    }),
  ];
}

export const notes: Page = (view) => {
  const { address, asOf, from, filter } = view;
  const only = address.get("only") || NOTES[0][0];
  return [
    heading(
      "Notes",
      view.period,
      ...narrowings(view),
      fromInput(view),
      choice(address, "only", "Note", NOTES, only),
    ),
    loading(view, "Drawing the note", async (ask) => {
      const answer = await ask("GetDisclosures", {
        from,
        as_of: asOf,
        filter,
        only: [only],
        without_checks: true,
      });
      const [note] = answer.statements ?? [];
      if (!note?.lines?.some(hasFigures))
        return [
          empty("This note has nothing to show for the period."),
          ...remarks(answer.notes?.slice(1)),
        ];
      const href: Opener = (line, column) =>
        toFigure(view, { statement: only, line: line.key, column: note.columns?.[column] });
      const api = view.api("disclosures", { ...filter, from, "as-of": asOf, only });
      return [
        statementPanel(view, note, { href, address: api, above: chartOf(note, href) }),
        ...remarks(answer.notes?.slice(1)),
      ];
    }),
  ];
};
