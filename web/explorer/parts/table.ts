// A table of any length that can be sorted, searched and downloaded. Only one page of it is drawn.
import { Amounts, minor, percent, type Units } from "../../shared/amounts";
import { day, moment } from "../../shared/dates";
import { button, type Content, hint, make } from "../../shared/elements";
import { figureCell } from "../../shared/statement_table";
import { recall, remember } from "../memory";
import type { View } from "../view";
import { panel, scrolling } from "./cards";
import { exportButtons } from "./csv";
import { link, maybeLink } from "./links";

export interface Column<Row> {
  title: string;
  /** Text by default. An `exact` amount ignores the reader's units. */
  kind?: "amount" | "exact" | "rate" | "number" | "date" | "time" | "code";
  /** As the ledger gives it, which is what CSV has. */
  value(row: Row): string | number | undefined;
  href?(row: Row): string | undefined;
  /** In place of the value, on the page. */
  shown?(row: Row): Content;
}

export interface Listing<Row> {
  title: string;
  columns: Column<Row>[];
  rows: Row[];
  /** Rows below the rest, each with a label and its amounts by the titles of their columns. */
  footer?: [string, Record<string, string | undefined>][];
  /** Of the same under /api. */
  address?: string;
  /** The rows are only some of the list. */
  partial?: boolean;
  /** For when there are none. */
  none?: string;
  above?: Content[];
  below?: Content[];
  pageSize?: number;
  /** It holds sentences, so a narrow window stacks its cells. */
  wordy?: boolean;
}

/** Where the reader was. */
interface Kept {
  page: number;
  filter: string;
  column: number;
  rising: boolean;
}

export function amountCell(text: string, units: Units, href?: string): HTMLTableCellElement {
  const cell = figureCell(text ? minor(text) : null, Amounts.like(text, units));
  if (href && /[1-9]/.test(text)) cell.append(link(href, ...cell.childNodes));
  return cell;
}

const isFigure = <Row>({ kind = "code" }: Column<Row>): boolean =>
  ["amount", "exact", "rate", "number"].includes(kind);
const textOf = <Row>(column: Column<Row>, row: Row): string => String(column.value(row) ?? "");

function cellOf<Row>(view: View, column: Column<Row>, row: Row): HTMLElement {
  const [text, href, { kind }] = [textOf(column, row), column.href?.(row), column];
  if (kind === "amount" || kind === "exact")
    return amountCell(text, kind === "exact" ? "exact" : view.units, href);
  const written =
    kind === "rate"
      ? text && percent(text)
      : kind === "date"
        ? day(text)
        : kind === "time"
          ? moment(text)
          : text;
  return make(
    "td",
    { className: isFigure(column) ? "figure" : kind ? "brief" : "" },
    column.shown?.(row) ?? maybeLink(href, written),
  );
}

function sorted<Row>(rows: Row[], column: Column<Row>, rising: boolean): Row[] {
  const { compare } = new Intl.Collator("en", { numeric: true });
  const order = (one: string, other: string): number =>
    isFigure(column) ? Number(one) - Number(other) : compare(one, other);
  return [...rows].sort(
    (one, other) => (rising ? 1 : -1) * order(textOf(column, one), textOf(column, other)),
  );
}

function footerOf<Row>(
  view: View,
  columns: Column<Row>[],
  footer: Listing<Row>["footer"] = [],
): HTMLElement {
  const rows = footer.map(([label, amounts], place) => {
    const cells = columns
      .slice(1)
      .map(({ title, kind }) =>
        amountCell(amounts[title] ?? "", kind === "exact" ? "exact" : view.units),
      );
    return make(
      "tr",
      { className: place + 1 === footer.length ? "total" : "" },
      make("td", { className: "brief" }, label),
      ...cells,
    );
  });
  return make("tfoot", {}, ...rows);
}

export function listing<Row>(
  view: View,
  {
    title,
    rows,
    footer = [],
    address,
    partial,
    none = "There are none.",
    above = [],
    below = [],
    pageSize = 25,
    wordy,
    ...rest
  }: Listing<Row>,
): HTMLElement {
  if (rows.length === 0 && footer.length < 2)
    return panel(title, [], ...above, hint(none), ...below);
  const footed = (column: Column<Row>): boolean =>
    footer.some(([, amounts]) => amounts[column.title]);
  const columns = rest.columns.filter(
    (column, i) =>
      i === 0 || column.shown || footed(column) || rows.some((row) => textOf(column, row)),
  );
  let [chosen, page] = [rows, 0];
  let order: { column: Column<Row>; rising: boolean } | undefined;

  const body = make("tbody");
  const foot = footerOf(view, columns, footer);
  const status = make("span", { ariaLive: "polite" });
  const turn = (by: number) => (): void => {
    draw(page + by);
    keep();
  };
  const [back, next] = [button("Previous", turn(-1)), button("Next", turn(1))];
  const filter = make("input", {
    type: "search",
    placeholder: "Filter",
    ariaLabel: `Filter ${title}`,
    oninput: choose,
    onchange: keep,
  });
  const headings = columns.map((column) => {
    const sort = (): void => {
      order = { column, rising: order?.column === column ? !order.rising : !isFigure(column) };
      choose();
      keep();
    };
    return make(
      "th",
      { className: isFigure(column) ? "figure" : "", scope: "col" },
      column.title ? button(column.title, sort) : "",
    );
  });

  function draw(wanted: number): void {
    const last = Math.max(0, Math.ceil(chosen.length / pageSize) - 1);
    page = Math.min(Math.max(wanted, 0), last);
    const some = chosen.slice(page * pageSize, (page + 1) * pageSize);
    body.replaceChildren(
      ...some.map((row) => make("tr", {}, ...columns.map((column) => cellOf(view, column, row)))),
    );
    const first = page * pageSize;
    status.textContent =
      some.length === 0
        ? "None"
        : `${first + 1} to ${first + some.length} of ${chosen.length.toLocaleString("en-GB")}`;
    [back.ariaDisabled, next.ariaDisabled] = [String(page === 0), String(page === last)];
  }

  function keep(): void {
    const column = order ? columns.indexOf(order.column) : -1;
    const place: Kept = { page, filter: filter.value, column, rising: order?.rising ?? true };
    remember(title, place);
  }

  function choose(): void {
    const wanted = filter.value.trim().toLowerCase();
    chosen = rows.filter((row) =>
      columns.some((column) => textOf(column, row).toLowerCase().includes(wanted)),
    );
    if (order) chosen = sorted(chosen, order.column, order.rising);
    for (const [i, column] of columns.entries())
      headings[i].ariaSort =
        order?.column !== column ? null : order.rising ? "ascending" : "descending";
    // Its totals are those of all the rows.
    foot.hidden = wanted !== "";
    draw(0);
  }

  const cells = (): string[][] => {
    const named = columns.filter((column) => column.title);
    const totals = footer.map(([label, amounts]) =>
      named.map((column, i) => (i === 0 ? label : (amounts[column.title] ?? ""))),
    );
    return [
      named.map((column) => column.title),
      ...rows.map((row) => named.map((column) => textOf(column, row))),
      ...totals,
    ];
  };
  const kept = recall<Kept>(title);
  if (kept) {
    filter.value = kept.filter;
    order = columns[kept.column] && { column: columns[kept.column], rising: kept.rising };
    choose();
  }
  draw(kept?.page ?? 0);
  const long = rows.length > pageSize;
  return panel(
    title,
    [...(long ? [filter] : []), exportButtons(title, partial ? undefined : cells, address)],
    ...above,
    scrolling(
      make(
        "table",
        { className: wordy ? "listing wordy" : "listing", ariaLabel: title },
        make("thead", {}, make("tr", {}, ...headings)),
        body,
        foot,
      ),
    ),
    ...(long ? [make("div", { className: "tools pager" }, status, back, next)] : []),
    ...below,
  );
}
