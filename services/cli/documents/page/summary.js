// The top of the report: what needs attention, the headline figures and the charts.
/* global amountsOf, card, compact, data, exact, hint, inWords, major, make, minor, month,
   periodChart, section, sum, waterfall */
/* exported drawSummary, noteKeyed, verdict */

const noteKeyed = (key) => (data.disclosures.statements || []).find((note) => note.key === key);

function headline(label, key, balance, report = data.report) {
  const [before, now] = [null, ...amountsOf(report, key)].slice(-2);
  return make(
    "div",
    { className: "card" },
    hint(label),
    make("strong", { title: exact(now) }, compact(major(now))),
    hint(
      before === null
        ? data.report.basis.currency
        : `${balance ? "Opening" : "Before"}: ${compact(major(before))}`,
    ),
  );
}

function csmCard() {
  const title = "Contractual service margin of contracts issued";
  const table = noteKeyed("by_component");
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

function drawSummary() {
  const warnings = (data.report.notes || [])
    .slice(0, 5)
    .map((note) => make("p", {}, inWords(note)));
  const untied = (data.disclosures.notes || []).some((note) => note.startsWith("Not everything"));
  if (untied) warnings.unshift(make("p", {}, make("a", { href: "#ties" }, "Not everything ties")));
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
      data.underIfrs18
        ? headline("Operating profit", "operating_profit", false, data.ifrs18)
        : headline("Net financial result", "net_financial_result"),
      headline("Profit", "profit"),
      headline("CSM", "csm", true),
      headline("Equity", "equity", true),
    ),
    csmCard(),
    trendCards(),
  );
}
