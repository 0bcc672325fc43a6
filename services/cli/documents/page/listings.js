// The groups, the lots and the accounts behind the balance sheet.
/* global amountsOf, card, data, hint, inUnits, isWithin, lineOf, make, minor, pagedTable,
   section, sentence, statementTable, sum */
/* exported drawGroups, drawHoldings, drawTrialBalance */

const latest = (key) => amountsOf(data.report, key).at(-1);
const textColumn = (title, value) => ({ title, value });
const amountColumn = (title, key) => ({ title, amount: true, value: (row) => row[key] });

// Below the liabilities, or below reinsurance held.
const GROUP_PARTS = [
  ["Future cash flows", "cashFlows", ":lrc:cash_flows"],
  ["Risk adjustment", "risk", ":lrc:risk_adjustment"],
  ["CSM", "csm", ":lrc:csm"],
  ["Incurred claims", "claims", ":lic"],
  ["Other", "other", ""],
];

/** From the journal, as the balance sheet is. Liabilities are positive. */
function groupsOn(accounts, root) {
  const measured = new Map((data.groups.groups || []).map((group) => [group.group, group]));
  const groups = new Map();
  for (const [account, group, , portfolio, text] of data.balances) {
    if (!isWithin(account, accounts)) continue;
    const key = `${group} ${portfolio}`;
    if (!groups.has(key)) {
      groups.set(key, {
        name: data.names[group] || "No group",
        portfolio: data.names[portfolio],
        measured: measured.get(data.names[group]),
        ...Object.fromEntries([...GROUP_PARTS.map(([, part]) => [part, 0n]), ["total", 0n]]),
      });
    }
    const [, part] = GROUP_PARTS.find(([, , path]) => !path || isWithin(account, [root + path]));
    groups.get(key)[part] -= minor(text);
    groups.get(key).total -= minor(text);
  }
  return [...groups.values()].sort((a, b) => Math.abs(Number(b.total)) - Math.abs(Number(a.total)));
}

function measuredBy({ measured }) {
  if (!measured) return "";
  const model = sentence(measured.model) + (measured.reinsurance ? ", held" : "");
  return `${model}; ${sentence(measured.finance_method).replace(/^./, (c) => c.toLowerCase())}`;
}

function drawGroups() {
  const sheet = (key) => lineOf(data.report, key);
  const groups = [
    ...groupsOn(sheet("assets").issued_accounts, "liability"),
    ...groupsOn(sheet("assets").held_accounts, "asset:reinsurance"),
  ];
  const parts = GROUP_PARTS.filter(([, key]) => groups.some((group) => group[key] !== 0n));
  const onSheet = ["insurance", "reinsurance"]
    .flatMap((side) => [
      [sheet(`${side}_liabilities`).label, latest(`${side}_liabilities`)],
      [sheet(`${side}_assets`).label, -latest(`${side}_assets`)],
    ])
    .filter(([, amount]) => amount !== 0n);
  onSheet.push(["Net, on the balance sheet", sum(onSheet.map(([, amount]) => amount))]);
  section(
    "groups",
    card(
      "As liabilities: contracts issued and then reinsurance held, the largest first",
      pagedTable(
        [
          textColumn("Group", (group) => group.name),
          textColumn("Portfolio", (group) => group.portfolio),
          textColumn("Model and method", measuredBy),
          ...parts.map(([heading, key]) => amountColumn(heading, key)),
          amountColumn("Carrying amount", "total"),
        ],
        groups,
      ),
      make(
        "dl",
        { className: "tie" },
        ...onSheet.flatMap(([label, amount]) => [
          make("dt", {}, label),
          make("dd", { className: amount < 0n ? "negative" : "" }, inUnits(amount)),
        ]),
      ),
    ),
  );
}

function drawHoldings() {
  const amounts = ["cost", "fair_value", "carrying_amount"];
  const lots = (data.holdings.holdings || []).map((lot) => ({
    ...lot,
    ...Object.fromEntries(amounts.map((key) => [key, lot[key] ? minor(lot[key]) : null])),
  }));
  if (lots.length === 0) return section("holdings", hint("No investment is held."));
  section(
    "holdings",
    card(
      "Lots, the largest first",
      pagedTable(
        [
          textColumn("Lot", (lot) => lot.lot || "No lot"),
          textColumn("Pool", (lot) => lot.pool || ""),
          textColumn("Kind", (lot) => sentence(lot.instrument || "")),
          textColumn("Measured at", (lot) => sentence(lot.classification || "")),
          ...amounts.map((key) => amountColumn(sentence(key), key)),
        ],
        lots.sort((a, b) => Number(b.carrying_amount - a.carrying_amount)),
      ),
      hint(`On the balance sheet these are investments of ${inUnits(latest("investments"))}.`),
    ),
  );
}

function drawTrialBalance() {
  const sides = (closing) => (closing < 0n ? [0n, -closing] : [closing, 0n]);
  const rows = data.trialBalance.map(([, name, opening, movement, closing]) => {
    const [root, ...path] = name.split(": ");
    const label = path.join(": ") || root;
    return {
      section: root,
      label: label[0].toUpperCase() + label.slice(1),
      role: "ROLE_ITEM",
      amounts: [minor(opening), minor(movement), ...sides(minor(closing))],
    };
  });
  const totals = [0, 1, 2, 3].map((i) => sum(rows.map((row) => row.amounts[i])));
  const lines = [...rows, { label: "Total", role: "ROLE_TOTAL", amounts: totals }];
  section(
    "trial",
    card(
      "Every account, with debits positive",
      statementTable(
        ["Opening", "Movement", "Closing debit", "Closing credit"],
        lines.map((line) => ({ ...line, amounts: line.amounts.map(String) })),
      ),
      hint("Profit and OCI are not closed off, so their balances run from the start of the book."),
    ),
  );
}
