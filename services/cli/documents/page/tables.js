// The report's tables.
/* global button, inUnits, make, shared, sum, view */
/* exported section, statementTable, pagedTable */

const section = (id, ...children) =>
  document.querySelector(`#${id} > .content`).append(...children);

/** An amount, or null for none. It is in the reader's units unless `write` says otherwise. */
const figure = (amount, write = inUnits) => shared.figureCell(amount, view, write);

/** With `open`, the label of a line that adds up postings leads to its detail. */
function statementTable(headings, lines, { open, allTotals } = {}) {
  const opens = (line) => open && (line.accounts || line.issued_accounts || line.held_accounts);
  return shared.statementTable(headings, lines, {
    allTotals,
    label: (line) => (opens(line) ? button(line.label, () => open(line)) : line.label),
    cell: (line, column) => figure(shared.minor(line.amounts[column])),
  });
}

const ROWS_ON_A_PAGE = 20;
const ROWS_IN_PRINT = 40;

/**
 * A table of any length that can be searched and sorted. Only one page of it is ever drawn. A
 * column has a `title`, a `value(row)`, and may be an `amount` or have an `open(row)`. On paper it
 * has its first rows, and one for all the rest.
 */
function pagedTable(columns, rows, write = inUnits) {
  let shown = rows;
  let page = 0;
  let order = null;
  const body = make("tbody");
  const foot = make("tfoot");
  const status = make("span", { className: "status" });
  const turn = (label, by) =>
    button(label, () => {
      page += by;
      draw();
    });
  const [back, next] = [turn("Previous", -1), turn("Next", 1)];
  const search = make("input", {
    type: "search",
    placeholder: "Search",
    ariaLabel: "Search",
    oninput: select,
  });
  const headings = columns.map((column) =>
    make(
      "th",
      { className: column.amount ? "figure" : "" },
      button(column.title, () => {
        order = { column, rising: order?.column === column ? !order.rising : !column.amount };
        select();
      }),
    ),
  );

  function cell(column, row) {
    const value = column.value(row);
    if (column.amount) return figure(value, write);
    return make(
      "td",
      { className: column.brief ? "brief" : "" },
      column.open ? button(value, () => column.open(row)) : value,
    );
  }

  const rowOf = (row) => make("tr", {}, ...columns.map((column) => cell(column, row)));

  // A sum is missing if any of its parts is.
  function sumOf(some, label, className) {
    const cells = columns.map((column, i) => {
      if (!column.amount) return make("td", {}, i === 0 ? label : "");
      const values = some.map(column.value);
      return figure(values.includes(null) ? null : sum(values), write);
    });
    return make("tr", { className }, ...cells);
  }

  function draw() {
    const first = page * ROWS_ON_A_PAGE;
    const slice = shown.slice(first, first + ROWS_ON_A_PAGE);
    body.replaceChildren(...slice.map(rowOf));
    status.textContent =
      shown.length === 0
        ? "None"
        : `${first + 1} to ${first + slice.length} of ${shown.length.toLocaleString("en-GB")}`;
    back.disabled = page === 0;
    next.disabled = first + slice.length >= shown.length;
  }

  function select() {
    const wanted = search.value.trim().toLowerCase();
    shown = rows.filter((row) =>
      columns.some((c) => !c.amount && c.value(row).toLowerCase().includes(wanted)),
    );
    if (order) {
      const {
        column: { value },
        rising,
      } = order;
      shown.sort((a, b) => (rising ? 1 : -1) * ((value(a) > value(b)) - (value(a) < value(b))));
    }
    columns.forEach((column, i) => {
      headings[i].ariaSort =
        order?.column !== column ? null : order.rising ? "ascending" : "descending";
    });
    foot.replaceChildren(sumOf(shown, "Total", "total"));
    page = 0;
    draw();
  }

  select();
  const header = (cells) => make("thead", {}, make("tr", {}, ...cells));
  const tools = make("div", { className: "tools screen" }, search, status, back, next);
  const table = make("table", { className: "listing screen" }, header(headings), body, foot);
  const element = make("div", { className: "paged" }, table);
  if (rows.length > ROWS_ON_A_PAGE) element.prepend(tools);
  element.forPrint = () => {
    const rest = rows.slice(ROWS_IN_PRINT);
    const printed = rows.slice(0, ROWS_IN_PRINT).map(rowOf);
    if (rest.length > 0) printed.push(sumOf(rest, `${rest.length.toLocaleString("en-GB")} more`));
    return make(
      "table",
      { className: "listing paper" },
      header(headings.map((heading) => heading.cloneNode(true))),
      make("tbody", {}, ...printed, sumOf(rows, "Total", "total")),
    );
  };
  return element;
}

function prepareForPrint() {
  for (const table of document.querySelectorAll("main .paged")) {
    if (!table.querySelector(".paper")) table.append(table.forPrint());
  }
}
window.addEventListener("beforeprint", prepareForPrint);
window.matchMedia("print").addEventListener("change", prepareForPrint);
