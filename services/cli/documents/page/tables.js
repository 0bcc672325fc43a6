// Elements and tables. Text only ever enters the page as text nodes.
/* global exact, minor */
/* exported make, button, card, hint, figure, statementTable, pagedTable */

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const button = (label, onclick) => make("button", { type: "button", onclick }, label);
const card = (title, ...children) =>
  make("div", { className: "card" }, make("h3", {}, title), ...children);
const hint = (text, className = "") => make("p", { className: `hint ${className}` }, text);

function figure(amount) {
  return make(
    "td",
    { className: amount < 0n ? "figure negative" : "figure" },
    amount === null ? "" : exact(amount),
  );
}

/** Leaves out lines that are all zero. With `open`, a line's label leads to its detail. */
function statementTable(headings, lines, open) {
  const rows = lines
    .filter((line) => line.role === "ROLE_TOTAL" || line.amounts.some((text) => /[1-9]/.test(text)))
    .map((line) =>
      make(
        "tr",
        { className: line.role.slice(5).toLowerCase() },
        make("td", {}, open ? button(line.label, () => open(line)) : line.label),
        ...line.amounts.map((text) => figure(text === "" ? null : minor(text))),
      ),
    );
  const header = make(
    "tr",
    {},
    make("th"),
    ...headings.map((text) => make("th", { className: "figure" }, text)),
  );
  return make("table", {}, make("thead", {}, header), make("tbody", {}, ...rows));
}

const ROWS_ON_A_PAGE = 20;

/**
 * A table of any length that can be searched and sorted. Only one page of it is ever drawn. A
 * column has a `title`, a `value(row)`, and may be an `amount` or have an `open(row)`.
 */
function pagedTable(columns, rows) {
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
    if (column.amount) return figure(value);
    return make(
      "td",
      { className: column.brief ? "brief" : "" },
      column.open ? button(value, () => column.open(row)) : value,
    );
  }

  function draw() {
    const first = page * ROWS_ON_A_PAGE;
    const slice = shown.slice(first, first + ROWS_ON_A_PAGE);
    body.replaceChildren(
      ...slice.map((row) => make("tr", {}, ...columns.map((column) => cell(column, row)))),
    );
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
    foot.replaceChildren(
      make(
        "tr",
        { className: "total" },
        ...columns.map((column, i) =>
          column.amount
            ? figure(shown.reduce((total, row) => total + column.value(row), 0n))
            : make("td", {}, i === 0 ? "Total" : ""),
        ),
      ),
    );
    page = 0;
    draw();
  }

  select();
  const table = make("table", {}, make("thead", {}, make("tr", {}, ...headings)), body, foot);
  const tools = make("div", { className: "tools" }, search, status, back, next);
  return make("div", {}, ...(rows.length > ROWS_ON_A_PAGE ? [tools] : []), table);
}
