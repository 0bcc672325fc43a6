// A statement or a note on a page, with figures that open.
import type { Statement } from "accrete";
import { day, isDate, plusDays, spanOf } from "../../shared/dates";
import type { Content } from "../../shared/elements";
import { statementTable } from "../../shared/statement_table";
import type { Settings } from "../address";
import type { View } from "../view";
import { pair, panel, scrolling } from "./cards";
import { exportButtons } from "./csv";
import { toFigure } from "./links";
import { amountCell } from "./table";

export type Opener = (line: Statement.Line, column: number) => string | undefined;

export interface Shown {
  href?: Opener;
  /** Of the same under /api. */
  address?: string;
  above?: Content[];
  /** The first day, if its columns are periods. */
  from?: string;
  marked?(line: Statement.Line): boolean;
}

export function statementView(
  view: View,
  { key, title = "", columns = [], lines = [] }: Statement,
  { href, marked, from }: Shown = {},
): HTMLElement {
  const headingOf = (name: string, i: number): string => {
    if (!isDate(name)) return name;
    return from && key !== "balance_sheet"
      ? spanOf(i > 0 ? plusDays(columns[i - 1], 1) : from, name)
      : day(name);
  };
  const table = statementTable(
    columns.map((name, i) =>
      headingOf(name, i).replace(/(\d) (\w{3,4}) (\d{4})/g, "$1\u00a0$2\u00a0$3"),
    ),
    lines,
    {
      cell: (line, column) => {
        const cell = amountCell(line.amounts?.[column] ?? "", view.units, href?.(line, column));
        cell.classList.toggle("marked", marked?.(line) ?? false);
        return cell;
      },
    },
  );
  const frame = scrolling(Object.assign(table, { ariaLabel: title }));
  frame.classList.toggle("latest", isDate(columns[0] ?? "") && columns[0] <= view.asOf);
  return frame;
}

export function statementExports(
  { title = "", columns = [], lines = [] }: Statement,
  address?: string,
): HTMLElement {
  const rowOf = ({
    section = "",
    label = "",
    amounts = [],
    texts = [],
  }: Statement.Line): string[] => [
    section,
    label,
    ...amounts.map((amount, i) => amount || (texts[i] ?? "")),
  ];
  return exportButtons(
    title,
    () => [["Section", "Line", ...columns], ...lines.map(rowOf)],
    address,
  );
}

/** A chart stands beside a table of few columns. */
export function statementPanel(view: View, statement: Statement, shown: Shown = {}): HTMLElement {
  const content = [...(shown.above ?? []), statementView(view, statement, shown)];
  const beside = content.length > 1 && (statement.columns ?? []).length <= 2;
  return panel(
    statement.title ?? "",
    [statementExports(statement, shown.address)],
    ...(beside ? [pair(...content.reverse())] : content),
  );
}

/** For a report that starts on `from`. Each column starts after the one before. */
export function reportOpener(
  view: View,
  { key, columns = [] }: Statement,
  from: string,
  more: Settings = {},
): Opener {
  return (line, column) =>
    toFigure(view, {
      statement: key,
      line: line.key,
      from: column > 0 ? plusDays(columns[column - 1], 1) : from,
      "as-of": columns[column],
      ...more,
    });
}

/** The first of any statement that has this key. */
export const lineOf = (statements: Statement[], key: string): Statement.Line =>
  statements.flatMap(({ lines = [] }) => lines).find((line) => line.key === key) ?? {};
