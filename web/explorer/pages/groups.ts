// Every group, as last measured.
import type { GroupMeasurement } from "accrete";
import { day } from "../../shared/dates";
import { sentence } from "../../shared/words";
import { remarks } from "../parts/cards";
import { heading, narrowings } from "../parts/controls";
import { link, toPlace } from "../parts/links";
import { type Column, listing } from "../parts/table";
import type { Page } from "../view";
import { loading } from "../work";

export const modelOf = ({ model = "", reinsurance }: GroupMeasurement): string =>
  sentence(model) + (reinsurance ? ", reinsurance held" : "");

export const groups: Page = (view) => {
  const { filter, asOf, address } = view;
  const own = filter.portfolio
    ? [
        link(address.to("statements", filter), "Its statements"),
        link(address.to("analysis", filter), "Its analysis"),
      ]
    : [];
  const href = ({ group }: GroupMeasurement): string | undefined =>
    toPlace(view, { kind: "group", name: group });
  const amount = (
    name: "future_cash_flows" | "risk_adjustment" | "csm" | "loss_component" | "accumulated_oci",
  ): Column<GroupMeasurement> => ({
    title: sentence(name),
    kind: "amount",
    value: (row) => row[name],
    href,
  });
  return [
    heading(
      "Groups of contracts",
      `The remaining coverage as last measured by ${day(asOf)}, without incurred claims. Liabilities and gains are positive.`,
      ...narrowings(view),
      ...own,
    ),
    loading(view, "Reading the measurements", async (ask) => {
      const { groups: rows = [], notes = [] } = await ask("ListGroups", { as_of: asOf, filter });
      const table = listing(view, {
        title: "Groups",
        rows,
        columns: [
          { title: "Group", value: ({ group }) => group, href },
          {
            title: "Portfolio",
            value: ({ portfolio }) => portfolio,
            href: ({ portfolio }) => toPlace(view, { kind: "portfolio", name: portfolio }),
          },
          { title: "Model", value: modelOf },
          { title: "Finance method", value: ({ finance_method = "" }) => sentence(finance_method) },
          ...(
            [
              "future_cash_flows",
              "risk_adjustment",
              "csm",
              "loss_component",
              "accumulated_oci",
            ] as const
          ).map(amount),
          { title: "Yield", kind: "rate", value: ({ pnl_yield }) => pnl_yield },
        ],
        address: view.api("groups", { ...filter, "as-of": asOf }),
        none: "No group is measured by then.",
      });
      return [
        table,
        ...remarks([
          ...notes,
          ...rows
            .filter(({ warning }) => warning)
            .map(({ group, warning }) => `Group ${group}: ${warning}`),
        ]),
      ];
    }),
  ];
};
