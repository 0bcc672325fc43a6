// What each shock would do to profit, OCI, equity and the CSM.
import type { GetSensitivitiesResponse, Statement } from "accrete";
import { day } from "../../shared/dates";
import { remarks } from "../parts/cards";
import { chart } from "../parts/charts";
import { heading, labelled, narrowings, textInput } from "../parts/controls";
import { statementPanel } from "../parts/statement";
import type { Page, View } from "../view";
import { loading } from "../work";

const MEASURES = [
  ["profit", "Profit"],
  ["oci", "OCI"],
  ["equity", "Equity"],
  ["csm", "CSM"],
] as const;
const PARTS = [
  ["total", "In all"],
  ["contracts", "Contracts issued"],
  ["reinsurance", "Reinsurance held"],
  ["investments", "Investments"],
] as const;

export const shocksIn = (view: View): string[] =>
  view.address
    .get("shocks")
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);

export function shocksInput(view: View, placeholder: string): HTMLElement {
  const input = textInput(
    view.address,
    "shocks",
    "Shocks, as in rates+100bp, equities-20% or USD-10%",
  );
  return labelled(
    "Shocks",
    Object.assign(input, { placeholder, className: "long", title: input.ariaLabel }),
  );
}

function tableOf(rows: GetSensitivitiesResponse.Row[]): Statement {
  const lines = PARTS.flatMap(([part, section]) =>
    rows.map((row): Statement.Line => {
      const amounts = MEASURES.map(([name]) => row[part]?.[name] ?? "");
      const unreached = part === "total" && row.not_reached;
      // The first part lists every shock, also one that changes nothing.
      const words =
        part !== "total"
          ? ""
          : !amounts[0]
            ? "not reached"
            : amounts.some(Number)
              ? ""
              : "no effect";
      return {
        section,
        role: "ROLE_ITEM",
        label: `${row.shock}${unreached && amounts[0] ? " (in part)" : ""}`,
        amounts,
        texts: amounts.map(() => words),
      };
    }),
  );
  return { title: "Shocked less unshocked", columns: MEASURES.map(([, label]) => label), lines };
}

export const sensitivities: Page = (view) => {
  const { asOf, filter } = view;
  const shocks = shocksIn(view);
  return [
    heading(
      "Sensitivities",
      `The close of ${day(asOf)}, done again under each shock. Nothing is posted.`,
      ...narrowings(view),
      shocksInput(view, "The usual set"),
    ),
    loading(view, "Applying the shocks", async (ask) => {
      const { rows = [], notes } = await ask("GetSensitivities", {
        as_of: asOf,
        filter,
        shocks: shocks.map((name) => ({ name })),
      });
      const felt = rows.filter(({ total }) => MEASURES.some(([name]) => Number(total?.[name])));
      const series = MEASURES.filter(([name]) => name !== "equity").map(([name, label]) => ({
        name: label,
        values: felt.map(({ total }) => total?.[name] ?? ""),
      }));
      const bars = chart({
        title: "each shock",
        labels: felt.map(({ shock = "" }) => shock),
        series,
        horizontal: true,
      });
      const address = view.api("sensitivities", {
        ...filter,
        "as-of": asOf,
        shocks: shocks.join(","),
      });
      return [
        statementPanel(view, tableOf(rows), { above: felt.length > 0 ? [bars] : [], address }),
        ...remarks(notes),
      ];
    }),
  ];
};
