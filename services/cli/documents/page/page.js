// Lays out the sections of the report.
/* global amountsOf, card, compact, data, day, exact, hint, lineOf, major, make, minor,
   month, openLine, pagedTable, periodChart, sentence, statementTable, sum, waterfall */

const COLUMNS_SHOWN = 5;
const basis = data.report.basis;
const disclosures = data.disclosures.statements || [];
const section = (id, ...children) => document.getElementById(id).append(...children);

function headline(label, key, balance) {
  const [before, now] = [null, ...amountsOf(data.report, key)].slice(-2);
  return make(
    "div",
    { className: "card" },
    hint(label),
    make("strong", { title: exact(now) }, compact(major(now))),
    hint(
      before === null
        ? basis.currency
        : `${balance ? "Opening" : "Before"}: ${compact(major(before))}`,
    ),
  );
}

function csmCard() {
  const title = "Contractual service margin of contracts issued";
  const table = disclosures.find((statement) => statement.key === "by_component");
  if (!table) return card(title, hint("No group has a margin in this period."));
  const column = table.columns.indexOf("CSM");
  const lines = table.lines.filter((line) => line.role !== "ROLE_DETAIL");
  const steps = lines.map((line) => ({
    label: line.label,
    amount: minor(line.amounts[column] || "0"),
    balance: line.role === "ROLE_TOTAL",
  }));
  return card(
    title,
    waterfall(
      title,
      steps.filter((step) => step.balance || step.amount !== 0n),
    ),
  );
}

function trendCards() {
  const periods = data.series.statements[0].columns.map(month);
  const added = (...keys) =>
    periods.map((_, i) => sum(keys.map((key) => amountsOf(data.series, key)[i])));
  const finance = added("finance_expense", "reinsurance_finance");
  const income = added(
    "interest_income",
    "fair_value_gains",
    "realised_gains",
    "dividends",
    "property_income",
    "share_of_profit",
    "credit_losses",
    "other_investment_income",
  );
  const oci = (parent) =>
    data.oci.map(
      ({ balances = [] }) =>
        -sum(
          balances.filter((row) => row.account.startsWith(parent)).map((row) => minor(row.balance)),
        ),
    );
  const chart = (title, bars, net) => card(title, periodChart(title, periods, bars, net));
  return make(
    "div",
    { className: "pair" },
    chart(
      "Investment income against finance expense",
      [
        { name: "Investment income", amounts: income },
        { name: "Finance expense", amounts: finance.map((amount) => -amount) },
      ],
      { name: "Margin", amounts: income.map((amount, i) => amount + finance[i]) },
    ),
    chart(
      "Accumulated OCI",
      [
        { name: "Investments", amounts: oci("oci:investments") },
        { name: "Insurance contracts", amounts: oci("oci:insurance") },
      ],
      { name: "Net", amounts: oci("oci") },
    ),
  );
}

function verdict() {
  const { open_count: open = 0, blocking_count: blocking = 0 } = data.checks;
  if (Number(open) === 0) return "No check is open";
  return `Checks are open, with ${open} warning${Number(open) === 1 ? "" : "s"}, ${blocking} of them blocking`;
}

function drawChecks() {
  const findings = (data.checks.findings || []).slice(0, 200).flatMap((finding) => {
    const { check, severity, subject, date, event, message, acknowledged_by: by, reason } = finding;
    const state = by ? `Acknowledged by ${by}: ${reason}` : sentence(severity);
    return [
      make("dt", {}, make("code", {}, check), make("br"), day(date)),
      make("dd", {}, `${subject}${event ? `, event ${event.id}` : ""}: ${message}.`, hint(state)),
    ];
  });
  section("checks", card(verdict(), make("dl", {}, ...findings)));
}

function drawSummary() {
  const warnings = (data.report.notes || []).slice(0, 5).map((note) => make("p", {}, note));
  if (Number(data.checks.open_count) > 0)
    warnings.unshift(make("p", {}, make("a", { href: "#checks" }, verdict())));
  if (warnings.length > 0)
    section("summary", make("div", { className: "card warning" }, ...warnings));
  section(
    "summary",
    make(
      "div",
      { className: "headlines" },
      headline("Insurance revenue", "insurance_revenue"),
      headline("Service result", "service_result"),
      headline("Net financial result", "net_financial_result"),
      headline("Profit", "profit"),
      headline("CSM", "csm", true),
      headline("Equity", "equity", true),
    ),
    csmCard(),
    trendCards(),
  );
}

function drawStatements() {
  section(
    "statements",
    hint("Choose a line to see the groups, lots and entries behind its latest figure.", "screen"),
  );
  for (const { key, title, columns, lines } of data.report.statements) {
    const recent = lines.map((line) => ({ ...line, amounts: line.amounts.slice(-COLUMNS_SHOWN) }));
    section(
      "statements",
      card(
        title,
        statementTable(columns.slice(-COLUMNS_SHOWN).map(day), recent, (line) =>
          openLine(line, key === "balance_sheet"),
        ),
      ),
    );
  }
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
      ...[...notes].slice(0, 12).map((note) => hint(note)),
    ),
  );
}

function drawGroups() {
  const amount = (title, key) => ({ title, amount: true, value: (group) => group[key] });
  const keys = ["future_cash_flows", "risk_adjustment", "csm", "loss_component", "accumulated_oci"];
  const groups = (data.groups.groups || []).map((group) => ({
    ...group,
    ...Object.fromEntries(keys.map((key) => [key, minor(group[key])])),
  }));
  section(
    "groups",
    card(
      "As last measured, largest margin first",
      pagedTable(
        [
          { title: "Group", value: (group) => group.group },
          { title: "Portfolio", value: (group) => group.portfolio || "" },
          {
            title: "Model",
            value: (group) => sentence(group.model) + (group.reinsurance ? ", held" : ""),
          },
          { title: "Method", value: (group) => sentence(group.finance_method) },
          ...keys.map((key) => amount(sentence(key), key)),
        ],
        groups.sort((a, b) => Number(b.csm - a.csm)),
      ),
    ),
  );
}

function drawBasis() {
  const facts = [
    ["Book", basis.book],
    ["Commit", `${basis.commit}, made at ${basis.time}`],
    ["Hash", make("code", { id: "hash" }, basis.hash)],
    ["To check it", make("code", {}, `accrete verify --store DIR --head ${basis.hash}`)],
    ...(data.disclosures.notes || []).slice(0, 100).map((note) => ["Note", note]),
  ];
  section(
    "basis",
    card(
      "Every figure comes from this one commit",
      make(
        "dl",
        {},
        ...facts.flatMap(([label, value]) => [make("dt", {}, label), make("dd", {}, value)]),
      ),
    ),
  );
}

document.title = `${basis.book}: close at ${day(data.asOf)}`;
section("book", data.selection ? `${basis.book}, ${data.selection}` : basis.book);
section(
  "period",
  `${data.from ? `${day(data.from)} to` : "The period to"} ${day(data.asOf)} \u00b7 ` +
    `${basis.currency} \u00b7 commit ${basis.commit}, ${basis.hash.slice(0, 12)}`,
);
drawSummary();
drawStatements();
drawMethods();
drawGroups();
section(
  "disclosures",
  ...disclosures.map(({ title, columns, lines }) => card(title, statementTable(columns, lines))),
);
drawChecks();
drawBasis();
