// The trial balance.
import type { Balance } from "accrete";
import { day } from "../../shared/dates";
import { remarks } from "../parts/cards";
import { choice, fromInput, heading, narrowings } from "../parts/controls";
import { toFigure } from "../parts/links";
import { listing } from "../parts/table";
import type { Page, View } from "../view";
import { loading } from "../work";

export function balanceList(view: View, movements = false): HTMLElement {
  const from = movements ? view.from : "";
  return loading(view, "Adding up the accounts", async (ask) => {
    const {
      balances: rows = [],
      notes,
      debits,
      credits,
    } = await ask("GetBalances", {
      from,
      as_of: view.asOf,
      filter: view.filter,
    });
    const href = ({ account, balance = "" }: Balance): string =>
      toFigure(view, {
        statement: movements ? "movements" : "balances",
        line: account,
        alone: "true",
        credit: balance.startsWith("-") ? "true" : "",
      });
    const table = listing(view, {
      title: movements ? "Movements" : "Balances",
      rows,
      columns: [
        { title: "Account", value: ({ account }) => account },
        {
          title: "Debit",
          kind: "amount",
          value: ({ balance = "" }) => (balance.startsWith("-") ? "" : balance),
          href,
        },
        {
          title: "Credit",
          kind: "amount",
          value: ({ balance = "" }) => (balance.startsWith("-") ? balance.slice(1) : ""),
          href,
        },
      ],
      footer: [["Total", { Debit: debits, Credit: credits }]],
      address: view.api("balances", { ...view.filter, from, "as-of": view.asOf }),
      none: "No account has a balance.",
      pageSize: 100,
    });
    return [table, ...remarks(notes)];
  });
}

export const balances: Page = (view) => {
  const movements = view.address.get("show") === "movements";
  return [
    heading(
      "Trial balance",
      movements ? view.period : `At the end of ${day(view.asOf)}`,
      ...narrowings(view),
      ...(movements ? [fromInput(view)] : []),
      choice(view.address, "show", "Show", [
        ["", "Balances"],
        ["movements", "Movements"],
      ]),
    ),
    balanceList(view, movements),
  ];
};
