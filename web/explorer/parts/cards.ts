// The boxes that pages are made of.
import { type Content, make } from "../../shared/elements";

/** `tools` stand beside the title. */
export const panel = (title: string, tools: Content[], ...content: Content[]): HTMLElement =>
  make(
    "section",
    { className: "card" },
    make("div", { className: "title" }, make("h2", {}, title), ...tools),
    ...content,
  );

export const pair = (...content: Content[]): HTMLElement =>
  make("div", { className: "pair" }, ...content);

export const empty = (words: string): HTMLElement => make("p", { className: "card hint" }, words);

/** A wide table scrolls within its card, also by keyboard. */
export const scrolling = (table: HTMLElement): HTMLElement =>
  make("div", { className: "scrolls" }, table);

/** Those without a value are left out. */
export const facts = (...rows: [string, Content | undefined][]): HTMLElement =>
  make(
    "dl",
    {},
    ...rows.flatMap(([label, value]) =>
      value ? [make("dt", {}, label), make("dd", {}, value)] : [],
    ),
  );

export interface Tile {
  label: string;
  value: string;
  href?: string;
  /** On pointing at it. */
  title?: string;
  below?: string;
}

export function tiles(all: Tile[]): HTMLElement {
  const tile = ({ label, value, href, title = "", below = "" }: Tile): HTMLElement => {
    const content = [
      make("span", {}, label),
      make("strong", { title }, value),
      make("span", {}, below),
    ];
    return href
      ? make("a", { className: "card", href }, ...content)
      : make("div", { className: "card" }, ...content);
  };
  return make("div", { className: "tiles" }, ...all.map(tile));
}

/** What the ledger wants a reader to know. Beyond the first few they are folded away. */
export function remarks(notes: string[] = []): Content[] {
  const items = [...new Set(notes)].slice(0, 200).map((note) => make("p", {}, note));
  if (items.length === 0) return [];
  const rest = items.splice(items.length > 4 ? 3 : 4);
  const folded =
    rest.length > 0
      ? [make("details", {}, make("summary", {}, `${rest.length} more`), ...rest)]
      : [];
  return [make("aside", { className: "remarks", ariaLabel: "Remarks" }, ...items, ...folded)];
}

export const counted = (count: number | string, one: string, many = `${one}s`): string =>
  `${Number(count).toLocaleString("en-GB")} ${Number(count) === 1 ? one : many}`;
