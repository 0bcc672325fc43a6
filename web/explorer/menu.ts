// The pages, and the menu that leads to them.
import { type Content, make } from "../shared/elements";
import { type Address, go } from "./address";
import { analysis } from "./pages/analysis";
import { balances } from "./pages/balances";
import { changes, commits } from "./pages/changes";
import { close } from "./pages/close";
import { entry } from "./pages/entry";
import { event } from "./pages/event";
import { figure } from "./pages/figure";
import { forecast } from "./pages/forecast";
import { group } from "./pages/group";
import { groups } from "./pages/groups";
import { holdings, lot } from "./pages/holdings";
import { events, journal, policy } from "./pages/journal";
import { methods } from "./pages/methods";
import { notes } from "./pages/notes";
import { overview } from "./pages/overview";
import { search } from "./pages/search";
import { sensitivities } from "./pages/sensitivities";
import { statements } from "./pages/statements";
import { link } from "./parts/links";
import type { Page, View } from "./view";

/** One with a `label` is in the menu, after any `heading`. Any other may belong `under` one. */
export const PAGES: Record<
  string,
  { draw: Page; label?: string; heading?: string; under?: string }
> = {
  "": { draw: overview, label: "Overview" },
  close: { draw: close, label: "The close" },
  statements: { draw: statements, label: "Statements", heading: "Figures" },
  notes: { draw: notes, label: "Notes" },
  analysis: { draw: analysis, label: "Analysis of change" },
  groups: { draw: groups, label: "Groups" },
  holdings: { draw: holdings, label: "Holdings" },
  balances: { draw: balances, label: "Trial balance" },
  sensitivities: { draw: sensitivities, label: "Sensitivities", heading: "What if" },
  forecast: { draw: forecast, label: "Forecast" },
  methods: { draw: methods, label: "Finance methods" },
  changes: { draw: changes, label: "What changed", heading: "Audit" },
  journal: { draw: journal, label: "Journal" },
  events: { draw: events, label: "Events" },
  commits: { draw: commits, label: "Commits" },
  figure: { draw: figure },
  group: { draw: group, under: "groups" },
  lot: { draw: lot, under: "holdings" },
  entry: { draw: entry, under: "journal" },
  event: { draw: event, under: "events" },
  policy: { draw: policy },
  search: { draw: search },
};

function searchBox(address: Address): HTMLElement {
  const text = make("input", {
    id: "search",
    type: "search",
    placeholder: "Search",
    title: "A policy, group, lot, event or entry. The key / comes here.",
    ariaLabel: "Search for a policy, group, lot, event or entry",
    value: address.page === "search" ? address.get("text") : "",
  });
  const onsubmit = (submit: Event): void => {
    submit.preventDefault();
    if (text.value.trim()) go(address.to("search", { text: text.value.trim() }));
  };
  return make("form", { onsubmit }, text);
}

export function drawMenu(address: Address, view?: View, books = 0): Content[] {
  const brand = make(
    "p",
    { className: "brand" },
    make("img", { src: "icon.svg", alt: "" }),
    "Accrete",
  );
  if (!view) return [brand];
  const current = PAGES[address.page]?.under ?? address.page;
  const items = Object.entries(PAGES).flatMap(([name, { label, heading }]) => {
    if (!label) return [];
    const item = link(address.to(name), label);
    if (name === current) item.ariaCurrent = "page";
    return heading ? [make("h2", {}, heading), item] : [item];
  });
  const book = make(
    "p",
    { className: "book" },
    make("b", {}, view.book),
    ...(books > 1 ? [link("#/books", "Other books")] : []),
  );
  return [brand, book, searchBox(address), make("div", { className: "pages" }, ...items)];
}
