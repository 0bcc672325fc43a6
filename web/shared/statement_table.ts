// A statement or a note as a table.
import type { Statement } from "accrete";
import { type Amounts, percent } from "./amounts";
import { type Content, make } from "./elements";

type Line = Statement.Line;

/** An amount, or null for none. It is in the reader's units unless `write` says otherwise. */
export function figureCell(
  amount: bigint | null,
  amounts: Amounts,
  write = amounts.inUnits,
): HTMLTableCellElement {
  if (amount === null) return make("td", { className: "figure" });
  return make(
    "td",
    { className: amount < 0n ? "figure negative" : "figure", title: amounts.exact(amount) },
    write(amount),
  );
}

export const hasFigures = ({ rates, texts = [], amounts = [] }: Line): boolean =>
  rates || texts.some(Boolean) || amounts.some((text) => /[1-9]/.test(text));

export interface StatementStyle {
  /** For a cell that holds an amount. */
  cell(line: Line, column: number): HTMLTableCellElement;
  label?(line: Line): Content;
  /** Also shows the totals of the sections that have no figures. */
  allTotals?: boolean;
}

function cellsOf(line: Line, inWords: boolean[], style: StatementStyle): HTMLElement[] {
  return (line.amounts ?? []).map((amount, i) => {
    const text = line.rates && amount ? percent(amount) : line.texts?.[i];
    if (!text) return amount ? style.cell(line, i) : make("td", { className: "figure" });
    const missing = text === "not stated" ? " missing" : "";
    return make("td", { className: (inWords[i] ? "words" : "figure") + missing }, text);
  });
}

/** Leaves out the lines that are all zero, but for the totals of a section that has any figures. */
export function statementTable(
  headings: string[],
  lines: Line[],
  style: StatementStyle,
): HTMLTableElement {
  const withFigures = new Set([undefined, ...lines.filter(hasFigures).map((l) => l.section)]);
  const inWords = headings.map(
    (_, i) =>
      lines.some((line) => line.texts?.[i] && line.texts[i] !== "not stated") &&
      lines.every((line) => line.rates || !line.amounts?.[i]),
  );
  const rows = [];
  let headed;
  for (const [place, line] of lines.entries()) {
    const total = line.role === "ROLE_TOTAL";
    const last = total && !(line.section && lines[place + 1]?.section === line.section);
    if (!hasFigures(line) && !(last && (style.allTotals || withFigures.has(line.section))))
      continue;
    if (!total && line.section && line.section !== headed) {
      const heading = make("td", { colSpan: headings.length + 1 }, line.section);
      rows.push(make("tr", { className: "heading" }, heading));
      headed = line.section;
    }
    const label = make("td", {}, style.label?.(line) ?? line.label ?? "");
    rows.push(
      make(
        "tr",
        { className: line.role?.slice(5).toLowerCase() },
        label,
        ...cellsOf(line, inWords, style),
      ),
    );
  }
  const header = make(
    "tr",
    {},
    make("th"),
    ...headings.map((text, i) => make("th", { className: inWords[i] ? "" : "figure" }, text)),
  );
  return make(
    "table",
    { className: headings.length > 5 ? "wide" : "" },
    make("thead", {}, header),
    make("tbody", {}, ...rows),
  );
}
