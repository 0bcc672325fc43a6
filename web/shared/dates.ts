// Dates, as people read them and as periods step through them. All are in UTC.

const writer = (parts: Intl.DateTimeFormatOptions): ((iso: string) => string) => {
  const format = new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", ...parts });
  return (iso) => (iso ? format.format(new Date(iso)) : "");
};

export const day = writer({ day: "numeric", month: "short", year: "numeric" });
export const month = writer({ month: "short", year: "2-digit" });
export const moment = (iso: string): string => (iso ? `${day(iso)}, ${iso.slice(11, 19)} UTC` : "");

const dateOf = (year: number, monthFromOne: number, dayOfMonth: number): string =>
  new Date(Date.UTC(year, monthFromOne - 1, dayOfMonth)).toISOString().slice(0, 10);
const partsOf = (iso: string): number[] => iso.split("-").map(Number);

export function isDate(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) return false;
  return plusDays(text, 0) === text;
}

export function plusDays(iso: string, days: number): string {
  const [year, monthFromOne, dayOfMonth] = partsOf(iso);
  return dateOf(year, monthFromOne, dayOfMonth + days);
}

/** The last day of the month that is so many after this day's. */
export function monthEnd(iso: string, months: number): string {
  const [year, monthFromOne] = partsOf(iso);
  return dateOf(year, monthFromOne + months + 1, 0);
}

export function monthsBetween(from: string, to: string): number {
  const [[firstYear, firstMonth], [lastYear, lastMonth]] = [partsOf(from), partsOf(to)];
  return 12 * (lastYear - firstYear) + lastMonth - firstMonth;
}

/** As in "Year to 31 Dec 2024" or "3 months to 31 Mar 2024". */
export function spanOf(from: string, to: string): string {
  if (!from.endsWith("-01") || monthEnd(to, 0) !== to) return `${day(from)} to ${day(to)}`;
  const months = monthsBetween(from, to) + 1;
  return `${months === 12 ? "Year" : months === 1 ? "Month" : `${months} months`} to ${day(to)}`;
}

/** The first day of the financial year that a day lies in. */
export function yearStart(iso: string, endMonth: number): string {
  const [year, monthFromOne] = partsOf(iso);
  return dateOf(monthFromOne > endMonth ? year : year - 1, endMonth + 1, 1);
}
