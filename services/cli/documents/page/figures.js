// The report's data, and what it shares with the explorer. Amounts are BigInts of minor units, so
// that sums are exact.
/* global shared */
/* exported data, minor, major, sum, exact, compact, day, month, lineOf, amountsOf, UNITS, view,
   inUnits, make, button, card, hint, sentence */

const { button, card, compact, day, hint, make, minor, month, sentence } = shared;
const { UNITS } = shared.Amounts;

const data = JSON.parse(document.getElementById("data").textContent);
/** It has the units that the reader has chosen. */
const view = shared.Amounts.like(data.report.statements[0].lines[0].amounts[0], "exact");
const { exact, inUnits, major } = view;
const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0n);

const lineOf = (report, key) =>
  report.statements.flatMap((s) => s.lines).find((line) => line.key === key);
const amountsOf = (report, key) => lineOf(report, key).amounts.map(minor);

function usualUnits() {
  const size = Math.max(
    ...["assets", "liabilities"].map((key) => Math.abs(major(amountsOf(data.report, key).at(-1)))),
  );
  return size >= 1e10 ? "millions" : size >= 1e7 ? "thousands" : "exact";
}

view.units = data.units || usualUnits();
