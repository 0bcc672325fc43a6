// From a line of the statements to its groups and lots, and from those to their entries.
/* global button, data, day, exact, hint, make, minor, pagedTable, sentence, sum */
/* exported isWithin, openLine, shareOf */

const dialog = document.getElementById("drill");
dialog.addEventListener("click", (click) => {
  const box = dialog.getBoundingClientRect();
  const outside =
    click.clientX < box.left ||
    click.clientX > box.right ||
    click.clientY < box.top ||
    click.clientY > box.bottom;
  if (click.target === dialog && outside) dialog.close();
});

function show(trail, ...content) {
  dialog.replaceChildren(
    make(
      "div",
      { className: "tools" },
      make("h3", {}, ...trail),
      button("Close", () => dialog.close()),
    ),
    ...content,
  );
  if (!dialog.open) dialog.showModal();
}

const isWithin = (account, parents = []) =>
  parents.some((parent) => `${data.names[account]}:`.startsWith(`${parent}:`));

/** The numbers of the portfolios whose balance on these accounts is on the line's side. */
function portfoliosOn(line, accounts) {
  const balances = new Map();
  for (const [account, , , portfolio, amount] of accounts ? data.balances : []) {
    if (isWithin(account, accounts))
      balances.set(portfolio, (balances.get(portfolio) || 0n) + minor(amount));
  }
  const isOnSide = (balance) => balance > 0n === Boolean(line.debit_is_positive);
  return new Set([...balances.keys()].filter((portfolio) => isOnSide(balances.get(portfolio))));
}

function kindOf(group, lot) {
  const [name, kinds, usual] = data.names[lot]
    ? [data.names[lot], data.ifrs18.lot_kinds, "LOT"]
    : [data.names[group], data.ifrs18.group_kinds, data.names[group] ? "GROUP" : "UNSPECIFIED"];
  return kinds && Object.hasOwn(kinds, name) ? kinds[name] : `SUBJECT_KIND_${usual}`;
}

/** Gives what a posting adds to the line. All but its amount come as the numbers of their names. */
function shareOf(line) {
  const contracts = [line.issued_accounts, line.held_accounts].map((accounts) => ({
    accounts,
    portfolios: portfoliosOn(line, accounts),
  }));
  const known = new Map();
  return ({ account, group, lot, portfolio, step, amount }) => {
    if (line.kinds && !line.kinds.includes(kindOf(group, lot))) return 0n;
    if (line.step && line.step !== data.names[step]) return 0n;
    if (!known.has(account)) {
      known.set(account, {
        always: isWithin(account, line.accounts) && !isWithin(account, line.except_accounts),
        portfolios: contracts.find(({ accounts }) => isWithin(account, accounts))?.portfolios,
      });
    }
    const { always, portfolios } = known.get(account);
    if (!always && !portfolios?.has(portfolio)) return 0n;
    return line.debit_is_positive ? minor(amount) : -minor(amount);
  };
}

function subjectsOf(line, cumulative) {
  const share = shareOf(line);
  const subjects = new Map();
  const rows = cumulative ? data.balances : data.movements;
  for (const [account, group, lot, within, text, step] of rows) {
    const amount = share({ account, group, lot, portfolio: within, step, amount: text });
    if (amount === 0n) continue;
    const key = `${group} ${lot}`;
    if (!subjects.has(key)) {
      const name = data.names[group] || data.names[lot] || "No group or lot";
      const kind = data.names[group] ? "Group" : data.names[lot] ? "Lot" : "";
      subjects.set(key, { group, lot, name, kind, within, amount: 0n });
    }
    subjects.get(key).amount += amount;
  }
  const size = (subject) => Math.abs(Number(subject.amount));
  return [...subjects.values()].filter(size).sort((a, b) => size(b) - size(a));
}

function entriesOf(line, cumulative, subject) {
  const share = shareOf(line);
  const rows = [];
  for (const entry of data.entries) {
    if (entry[3] !== subject.group || entry[4] !== subject.lot) continue;
    const [id, date, step, , , event, remark, restates, ...postings] = entry;
    let amount = 0n;
    const of = { group: subject.group, lot: subject.lot, portfolio: subject.within, step };
    for (let i = 0; i < postings.length; i += 2)
      amount += share({ ...of, account: postings[i], amount: postings[i + 1] });
    if (amount === 0n || (restates && !cumulative)) continue;
    rows.push({
      id,
      date: data.names[date],
      step: sentence(data.names[step]),
      event: data.names[event],
      remark: data.names[remark],
      amount,
    });
  }
  return rows.sort((a, b) => a.date.localeCompare(b.date));
}

function openSubject(line, cumulative, subject) {
  const rows = entriesOf(line, cumulative, subject);
  const rest = subject.amount - sum(rows.map((row) => row.amount));
  if (rest !== 0n) {
    const step = cumulative ? "Brought forward, and entries not listed" : "Entries not listed";
    rows.unshift({ id: "", date: "", step, event: "", remark: "", amount: rest });
  }
  const text = (title, key, brief) => ({ title, brief, value: (row) => row[key] });
  show(
    [button(line.label, () => openLine(line, cumulative)), ` \u203a ${subject.name}`],
    pagedTable(
      [
        text("Entry", "id", true),
        text("Date", "date", true),
        text("Step", "step"),
        text("Event", "event"),
        text("Remark", "remark"),
        { title: "Amount", amount: true, value: (row) => row.amount },
      ],
      rows,
      exact,
    ),
    hint(
      'The command "accrete explain" gives the working behind an entry, and "accrete journal" lists them all.',
    ),
  );
}

/** The balance sheet is `cumulative`. The other statements show the period's movement. */
function openLine(line, cumulative) {
  const total = exact(minor(line.amounts.at(-1)));
  show(
    [line.label],
    hint(
      `${total} ${cumulative ? "at" : "in the period to"} ${day(
        data.asOf,
      )}. Choose a name to see its entries.`,
    ),
    pagedTable(
      [
        {
          title: "Name",
          value: (row) => row.name,
          open: (row) => openSubject(line, cumulative, row),
        },
        { title: "Kind", value: (row) => row.kind },
        { title: "Portfolio or pool", value: (row) => data.names[row.within] },
        { title: "Amount", amount: true, value: (row) => row.amount },
      ],
      subjectsOf(line, cumulative),
      exact,
    ),
  );
}
