// The report's data, and how amounts and dates are written. Amounts are BigInts of minor units, so
// that sums are exact.
"use strict";
/* exported data, minor, major, sum, exact, compact, day, month, lineOf, amountsOf, UNITS, view,
   inUnits, percent */

const data = JSON.parse(document.getElementById("data").textContent);
const decimals = (data.report.statements[0].lines[0].amounts[0].split(".")[1] || "").length;

const minor = (text) => BigInt(text.replace(".", ""));
const major = (amount) => Number(amount) / 10 ** decimals;
const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0n);

const grouped = (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ",");

/** As accountants write it: in brackets if it is negative, and a dash for zero. */
function exact(amount) {
  if (amount === 0n) return "\u2013";
  const digits = (amount < 0n ? -amount : amount).toString().padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  const text = grouped(digits.slice(0, point)) + (decimals > 0 ? "." + digits.slice(point) : "");
  return amount < 0n ? `(${text})` : text;
}

const UNITS = {
  exact: { label: "Exact", suffix: "" },
  whole: { label: "Whole", suffix: "", digits: 0 },
  thousands: { label: "Thousands", suffix: " thousands", digits: 3 },
  millions: { label: "Millions", suffix: " millions", digits: 6 },
};

/** The same in the reader's units, with a half rounded away from zero. */
function inUnits(amount) {
  if (view.units === "exact" || amount === 0n) return exact(amount);
  const unit = 10n ** BigInt(decimals + UNITS[view.units].digits);
  const text = grouped((((amount < 0n ? -amount : amount) + unit / 2n) / unit).toString());
  return amount < 0n ? `(${text})` : text;
}

const percent = (fraction) => `${(100 * Number(fraction)).toFixed(2)}%`;

/** To three or four digits, as in 12.3m. `value` is in major units. */
function compact(value) {
  const size = Math.abs(value);
  const [unit, suffix] = [
    [1e9, "bn"],
    [1e6, "m"],
    [1e3, "k"],
  ].find(([least]) => size >= least) || [1, ""];
  const text = Number((size / unit).toFixed(size / unit < 10 ? 2 : 1)) + suffix;
  return value < 0 ? `(${text})` : text;
}

const written = (iso, parts) =>
  new Date(iso).toLocaleDateString("en-GB", { timeZone: "UTC", ...parts });
const day = (iso) => written(iso, { day: "numeric", month: "short", year: "numeric" });
const month = (iso) => written(iso, { month: "short", year: "2-digit" });

const lineOf = (report, key) =>
  report.statements.flatMap((s) => s.lines).find((line) => line.key === key);
const amountsOf = (report, key) => lineOf(report, key).amounts.map(minor);

function usualUnits() {
  const size = Math.max(
    ...["assets", "liabilities"].map((key) => Math.abs(major(amountsOf(data.report, key).at(-1)))),
  );
  return size >= 1e10 ? "millions" : size >= 1e7 ? "thousands" : "exact";
}

/** What the reader has chosen. */
const view = { units: data.units || usualUnits() };
