// The statements, the analyses of their figures, and the notes.
/* global card, data, day, hint, inWords, lineOf, make, noteKeyed, openLine, pagedTable, section,
   sentence, shareOf, statementTable */
/* exported drawStatements, drawPortfolios, drawAnalysis, drawMethods, drawNotes, drawTies */

const COLUMNS_SHOWN = 5;

/** One period of the changes in equity, with a column for each reserve that has any figure. */
function equityTable(statement, column) {
  const amountOf = (key) => statement.lines.find((line) => line.key === key)?.amounts[column];
  const reserves = statement.lines
    .filter((line) => line.key.startsWith("closing_"))
    .map((line) => ({ key: line.key.slice("closing_".length), title: line.section }))
    .filter(
      ({ key, title }) =>
        key === "equity" ||
        statement.lines.some((l) => l.section === title && /[1-9]/.test(l.amounts[column])),
    );
  const lines = statement.lines
    .filter((line) => line.section === reserves.at(-1).title)
    .map(({ key, label, role }) => ({
      label: role === "ROLE_TOTAL" ? `At ${day(statement.columns[column])}` : label,
      role: key === "opening_equity" ? "ROLE_TOTAL" : role,
      amounts: reserves.map((reserve) => amountOf(key.replace("equity", reserve.key)) || ""),
    }));
  return statementTable(
    reserves.map(({ title }) => title),
    lines,
  );
}

function drawStatements() {
  section(
    "statements",
    hint(
      data.underIfrs18
        ? `Under IFRS 18. ${data.ifrs18.notes[0]}.`
        : "Under IAS 1, with the cash flows by the direct method.",
    ),
    hint("Choose a line to see the groups, lots and entries behind its latest figure.", "screen"),
  );
  const own = data.underIfrs18 ? [] : data.report.statements;
  for (const statement of [...own, ...data.ifrs18.statements.slice(own.length)]) {
    const { key, title, columns, lines } = statement;
    if (key === "changes_in_equity") {
      const recent = [...columns.keys()].slice(-2);
      section("statements", card(title, ...recent.map((i) => equityTable(statement, i))));
      continue;
    }
    const table = statementTable(
      columns.slice(-COLUMNS_SHOWN).map(day),
      lines.map((line) => ({ ...line, amounts: line.amounts.slice(-COLUMNS_SHOWN) })),
      {
        open: (line) => openLine(line, key === "balance_sheet"),
        allTotals: key === "profit_or_loss",
      },
    );
    section("statements", card(title, table));
  }
}

/** A pool's return goes to the portfolio that it backs, if that is one alone. */
function resultsByPortfolio(keys) {
  const backed = new Map();
  for (const { pool, portfolio = "" } of data.groups.groups || [])
    backed.set(pool, (backed.get(pool) || new Set()).add(portfolio));
  const nameOf = (lot, within) => {
    if (!lot) return within || "No portfolio";
    const portfolios = [...(backed.get(within) || [])];
    if (portfolios.length === 1) return portfolios[0] || "No portfolio";
    return portfolios.length === 0 ? "Own investments" : `Shared pool ${within}`;
  };
  const shares = keys.map((key) => shareOf(lineOf(data.report, key)));
  const rows = new Map();
  for (const [account, group, lot, portfolio, amount, step] of data.movements) {
    const name = nameOf(data.names[lot], data.names[portfolio]);
    if (!rows.has(name)) rows.set(name, { name, ...Object.fromEntries(keys.map((k) => [k, 0n])) });
    keys.forEach((key, i) => {
      rows.get(name)[key] += shares[i]({ account, group, lot, portfolio, step, amount });
    });
  }
  return [...rows.values()].sort((a, b) => Number(b.profit - a.profit));
}

function drawPortfolios() {
  const amount = (title, value) => ({ title, amount: true, value });
  const line = (title, key) => amount(title, (row) => row[key]);
  const finance = (row) => row.finance_expense + row.reinsurance_finance;
  const rows = resultsByPortfolio([
    "insurance_revenue",
    "service_result",
    "finance_expense",
    "reinsurance_finance",
    "profit",
    "oci",
  ]);
  section(
    "portfolios",
    card(
      "The period's result, the most profitable first",
      pagedTable(
        [
          { title: "Portfolio", value: (row) => row.name },
          line("Insurance revenue", "insurance_revenue"),
          line("Service result", "service_result"),
          amount("Finance expenses", finance),
          amount(
            "Investment return and other",
            (row) => row.profit - row.service_result - finance(row),
          ),
          line("Profit", "profit"),
          line("OCI", "oci"),
        ],
        rows,
      ),
      hint("A pool's return counts with the portfolio that it backs, unless several share it."),
    ),
  );
}

function drawAnalysis() {
  const keys = ["future_cash_flows", "risk_adjustment", "csm", "loss_component", "profit", "oci"];
  const lines = (data.analysis.rows || []).map((row) => ({
    label: row.label,
    role: ["opening", "closing"].includes(row.step) ? "ROLE_TOTAL" : "ROLE_ITEM",
    amounts: keys.map((key) => row[key]),
  }));
  section(
    "analysis",
    card(
      "Why the remaining coverage moved, and what that brought",
      statementTable(keys.map(sentence), lines),
      hint(
        "Liabilities and income are positive, and reinsurance held is netted. The loss component " +
          "is a part of the future cash flows.",
      ),
    ),
  );
}

function drawMethods() {
  if (!data.comparison) return section("methods", hint(data.whyNoComparison));
  const { alternatives } = data.comparison;
  const lines = [
    "service_result",
    "finance_expense",
    "net_financial_result",
    "profit",
    "oci",
    "comprehensive_income",
    "accumulated_oci",
  ].map((key) => ({
    label:
      key === "accumulated_oci" ? "Accumulated OCI at the close" : lineOf(data.report, key).label,
    role: ["profit", "comprehensive_income"].includes(key)
      ? "ROLE_TOTAL"
      : key === "finance_expense"
        ? "ROLE_DETAIL"
        : "ROLE_ITEM",
    amounts: alternatives.map((alternative) => lineOf(alternative, key).amounts.at(-1)),
  }));
  [lines[1], lines[2]] = [lines[2], { ...lines[1], label: "of which insurance finance expenses" }];
  const notes = new Set(
    alternatives
      .flatMap(({ notes = [] }) => notes)
      .filter((note) => !(data.report.notes || []).includes(note)),
  );
  section(
    "methods",
    card(
      "The period, had every group followed one method from its start",
      statementTable(
        alternatives.map(({ label }) => (label === "POSTED" ? "As posted" : sentence(label))),
        lines,
      ),
      ...[...notes].slice(0, 12).map((note) => hint(inWords(note))),
    ),
  );
}

/** A wide note has the year before below it, and any other beside it. */
function noteTables({ key, columns, lines, year_before: split }) {
  if (!split || (columns.length <= 4 && key !== "policies"))
    return [statementTable(columns, lines)];
  const part = (...range) =>
    statementTable(
      columns.slice(...range).map((name) => name.replace(", year before", "")),
      lines.map((line) => ({
        ...line,
        amounts: line.amounts.slice(...range),
        texts: line.texts?.slice(...range),
        rates: line.rates && line.amounts.slice(...range).some(Boolean),
      })),
    );
  return [part(0, split), make("h4", {}, "The year before"), part(split)];
}

// The balance sheet has all that the financial position does.
function drawNotes() {
  const notes = (data.disclosures.statements || []).filter(
    ({ key }) => !["financial_position", "ties"].includes(key),
  );
  section(
    "disclosures",
    ...notes.map((note, i) => card(`${i + 1}. ${note.title}`, ...noteTables(note))),
  );
}

function drawTies() {
  const ties = noteKeyed("ties");
  if (!ties) return section("ties", hint("There are no figures to tie."));
  const differs = ({ amounts }) => amounts.some((text, i) => i % 4 === 3 && /[1-9]/.test(text));
  const count = ties.lines.filter(differs).length;
  section(
    "ties",
    card(
      count === 0
        ? "The notes tie to the statements, and the statements to one another"
        : `${count} of the ties ${count === 1 ? "has" : "have"} a difference`,
      ...noteTables(ties).slice(0, count === 0 ? 1 : undefined),
    ),
  );
}
