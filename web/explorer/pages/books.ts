// The choice of a book, where there are several.
import type { BookStatus } from "accrete";
import { day } from "../../shared/dates";
import { type Content, hint, make } from "../../shared/elements";
import { queryOf } from "../address";
import { counted, empty, tiles } from "../parts/cards";

/** `missing` is a name that the address has, and no book. */
export function books(all: BookStatus[], missing: string): Content[] {
  const title = make("h1", {}, "Books");
  if (all.length === 0)
    return [
      title,
      empty(
        "There is no book that you may read. Load one with `accrete ingest`, or ask for the READ right.",
      ),
    ];
  return [
    title,
    hint(
      missing
        ? `There is no book \u201c${missing}\u201d that you may read. Choose one of these.`
        : "Choose one.",
    ),
    tiles(
      all.map(({ basis = {}, last_close, events = "0" }) => ({
        label: last_close ? `Closed to ${day(last_close)}` : "No close yet",
        value: basis.book ?? "",
        below: [basis.currency, counted(events, "event")].filter(Boolean).join(" \u00b7 "),
        href: `#/?${queryOf({ book: basis.book })}`,
      })),
    ),
  ];
}
