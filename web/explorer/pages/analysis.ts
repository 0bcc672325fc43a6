// Why the remaining coverage moved, and what that brought.
import type { GetAnalysisResponse, Statement } from "accrete";
import { type Content, hint } from "../../shared/elements";
import { sentence } from "../../shared/words";
import { empty, remarks } from "../parts/cards";
import { waterfall } from "../parts/charts";
import { fromInput, heading, narrowings } from "../parts/controls";
import { toFigure } from "../parts/links";
import { type Opener, statementPanel } from "../parts/statement";
import type { Page, View } from "../view";
import { loading } from "../work";

const COLUMNS = [
  "future_cash_flows",
  "risk_adjustment",
  "csm",
  "loss_component",
  "profit",
  "oci",
] as const;

export function analysisPanel(view: View, { rows = [] }: GetAnalysisResponse): HTMLElement {
  if (rows.length === 0) return empty("Nothing is booked by then.");
  const lines = rows.map(
    (row): Statement.Line => ({
      key: row.reason ? `${row.step}:${row.reason}` : row.step,
      label: row.label,
      role: row.step === "opening" || row.step === "closing" ? "ROLE_TOTAL" : "ROLE_ITEM",
      amounts: COLUMNS.map((name) => row[name] ?? ""),
    }),
  );
  const href: Opener = (line, column) =>
    toFigure(view, { statement: "analysis", line: line.key, column: COLUMNS[column] });
  const csm = COLUMNS.indexOf("csm");
  const steps = lines.map((line) => ({
    label: line.label ?? "",
    amount: line.amounts?.[csm] ?? "",
    balance: line.role === "ROLE_TOTAL",
    href: href(line, csm),
  }));
  const hasMargin = steps.some(({ amount }) => Number(amount) !== 0);
  const above: Content[] = hasMargin
    ? [waterfall(view.filter.group ? "CSM" : "CSM, net of reinsurance held", steps)]
    : [];
  const element = statementPanel(
    view,
    {
      title: hasMargin
        ? "The CSM and the rest of the coverage, by reason"
        : "The remaining coverage, by reason",
      columns: COLUMNS.map(sentence),
      lines,
    },
    {
      href,
      above,
      address: view.api("analysis", { ...view.filter, from: view.from, "as-of": view.asOf }),
    },
  );
  element.append(
    hint(
      "Liabilities and income are positive, and reinsurance held is netted. The loss component is a part of the future cash flows.",
    ),
  );
  return element;
}

export const analysis: Page = (view) => [
  heading("Analysis of change", view.period, ...narrowings(view), fromInput(view)),
  loading(view, "Analysing the period", async (ask) => {
    const answer = await ask("GetAnalysis", {
      from: view.from,
      as_of: view.asOf,
      filter: view.filter,
    });
    return [analysisPanel(view, answer), ...remarks(answer.notes?.slice(1))];
  }),
];
