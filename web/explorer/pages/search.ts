// What a few typed letters may mean.
import type { SearchResponse } from "accrete";
import { hint } from "../../shared/elements";
import { sentence } from "../../shared/words";
import { counted } from "../parts/cards";
import { heading } from "../parts/controls";
import { eventName, toEntry, toEvent, toPlace } from "../parts/links";
import { listing } from "../parts/table";
import type { Page } from "../view";
import { loading } from "../work";

export const search: Page = (view) => {
  const text = view.address.get("text");
  const href = ({ kind, name, source }: SearchResponse.Match): string | undefined =>
    kind === "entry"
      ? toEntry(view, name)
      : kind === "event"
        ? toEvent(view, { source, id: name })
        : toPlace(view, { kind, name });
  return [
    heading("Search", `For \u201c${text}\u201d, as known at commit ${view.commit}`),
    loading(view, "Searching", async (ask) => {
      const { matches = [], others } = await ask("Search", { text });
      return [
        listing(view, {
          title: "Matches",
          rows: matches,
          columns: [
            { title: "Name", value: ({ source, name }) => eventName({ source, id: name }), href },
            { title: "Kind", value: ({ kind = "" }) => sentence(kind) },
            { title: "Detail", value: ({ detail }) => detail },
          ],
          none: "Nothing matches. Part of a name finds a portfolio, pool, group or lot. A policy, an event and an entry need all of their id.",
          below: others
            ? [hint(`${counted(others, "more matches", "more match")}. Type more of the name.`)]
            : [],
        }),
      ];
    }),
  ];
};
