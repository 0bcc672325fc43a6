// A table's way into a spreadsheet.
import { button, make } from "../../shared/elements";
import { copyButton } from "./controls";

/** As the server writes it: a name that a spreadsheet would run as a formula gets an apostrophe. */
function csvCell(text: string): string {
  const safe =
    /^ *[=+\-@\t\r]/.test(text) && !/^-?\d+(\.\d+)?(e[+-]?\d+)?$/.test(text) ? `'${text}` : text;
  return /[,;\t"\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function download(name: string, rows: string[][]): void {
  // With the mark, Excel takes the file for UTF-8.
  const text = "\ufeff" + rows.map((row) => row.map(csvCell).join(",") + "\r\n").join("");
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  make("a", {
    href,
    download: `${name
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, "-")
      .replace(/^-|-$/g, "")}.csv`,
  }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Without `rows` the page has only some of them, and the server gives the file. */
export function exportButtons(
  name: string,
  rows: (() => string[][]) | undefined,
  address?: string,
): HTMLElement {
  const csv = rows
    ? button("CSV", () => download(name, rows()))
    : make("a", { href: address, download: "" }, "CSV");
  csv.ariaLabel = `Download ${name} as CSV`;
  const refreshed = address
    ? [
        copyButton(
          "Address for Excel",
          address,
          "For Data \u203a From Web, which can then refresh it",
        ),
      ]
    : [];
  return make("span", { className: "exports" }, ...refreshed, csv);
}
