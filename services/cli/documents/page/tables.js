// Elements and tables. Text only ever enters the page as text nodes.
/* global exact, inUnits, minor, percent, sum */
/* exported make, button, card, hint, section, statementTable, pagedTable */

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const button = (label, onclick) => make("button", { type: "button", onclick }, label);
const card = (title, ...children) =>
  make("div", { className: "card" }, make("h3", {}, title), ...children);
const hint = (text, className = "") => make("p", { className: `hint ${className}` }, text);

const section = (id, ...children) =>
  document.querySelector(`#${id} > .content`).append(...children);

/** An amount, or null for none. It is in the reader's units unless `write` says otherwise. */
function figure(amount, write = inUnits) {
  const className = amount < 0n ? "figure negative" : "figure";
  if (amount === null) return make("td", { className });
  return make("td", { className, title: exact(amount) }, write(amount));
}

const hasFigures = (line) =>
  line.rates || line.texts?.some(Boolean) || line.amounts.some((text) => /[1-9]/.test(text));

function cellsOf(line, inWords) {
  return line.amounts.map((amount, i) => {
    const text = line.rates && amount ? percent(amount) : line.texts?.[i];
    if (!text) return figure(amount === "" ? null : minor(amount));
    const missing = text === "not stated" ? " missing" : "";
    return make("td", { className: (inWords[i] ? "words" : "figure") + missing }, text);
  });
}

/**
 * Leaves out the lines that are all zero, but for the totals of a section that has any figures, or
 * of every section if `allTotals`. With `open`, the label of a line that adds up postings leads to
 * its detail.
 */
function statementTable(headings, lines, { open, allTotals } = {}) {
  const withFigures = new Set([undefined, ...lines.filter(hasFigures).map((l) => l.section)]);
  const inWords = headings.map(
    (_, i) =>
      lines.some((line) => line.texts?.[i] && line.texts[i] !== "not stated") &&
      lines.every((line) => line.rates || !line.amounts[i]),
  );
  const rows = [];
  let headed;
  for (const [place, line] of lines.entries()) {
    const total = line.role === "ROLE_TOTAL";
    const last = total && !(line.section && lines[place + 1]?.section === line.section);
    if (!hasFigures(line) && !(last && (allTotals || withFigures.has(line.section)))) continue;
    if (!total && line.section && line.section !== headed) {
      const heading = make("td", { colSpan: headings.length + 1 }, line.section);
      rows.push(make("tr", { className: "heading" }, heading));
      headed = line.section;
    }
    const opens = open && (line.accounts || line.issued_accounts || line.held_accounts);
    rows.push(
      make(
        "tr",
        { className: line.role.slice(5).toLowerCase() },
        make("td", {}, opens ? button(line.label, () => open(line)) : line.label),
        ...cellsOf(line, inWords),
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
