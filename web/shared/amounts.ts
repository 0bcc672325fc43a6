// How amounts are written. They are BigInts of minor units, so that no digit is lost.

export const minor = (text: string): bigint => BigInt(text.replace(".", ""));

const grouped = (digits: string): string => digits.replace(/\B(?=(\d{3})+$)/g, ",");
const bracketed = (negative: boolean, text: string): string => (negative ? `(${text})` : text);

export type Units = "exact" | "whole" | "thousands" | "millions";

/** Those of one currency, in the units that the reader has chosen. */
export class Amounts {
  static readonly UNITS: Record<Units, { label: string; suffix: string; digits: number }> = {
    exact: { label: "Exact", suffix: "", digits: 0 },
    whole: { label: "Whole", suffix: "", digits: 0 },
    thousands: { label: "Thousands", suffix: " thousands", digits: 3 },
    millions: { label: "Millions", suffix: " millions", digits: 6 },
  };

  constructor(
    readonly decimals: number,
    public units: Units,
  ) {}

  /** The ledger writes every amount with its currency's decimals. */
  static like(text: string, units: Units): Amounts {
    return new Amounts((text.split(".")[1] ?? "").length, units);
  }

  major = (amount: bigint): number => Number(amount) / 10 ** this.decimals;

  /** As accountants write it: in brackets if it is negative, and a dash for zero. */
  exact = (amount: bigint): string => {
    if (amount === 0n) return "\u2013";
    const digits = (amount < 0n ? -amount : amount).toString().padStart(this.decimals + 1, "0");
    const point = digits.length - this.decimals;
    const fraction = this.decimals > 0 ? "." + digits.slice(point) : "";
    return bracketed(amount < 0n, grouped(digits.slice(0, point)) + fraction);
  };

  /** The same in the reader's units, with a half rounded away from zero. */
  inUnits = (amount: bigint): string => {
    if (this.units === "exact" || amount === 0n) return this.exact(amount);
    const unit = 10n ** BigInt(this.decimals + Amounts.UNITS[this.units].digits);
    const size = ((amount < 0n ? -amount : amount) + unit / 2n) / unit;
    return bracketed(amount < 0n, grouped(size.toString()));
  };
}

export const percent = (fraction: string | number): string =>
  `${(100 * Number(fraction)).toFixed(2)}%`;

/** To three or four digits, as in 12.3m. `value` is in major units. */
export function compact(value: number): string {
  const size = Math.abs(value);
  const scales: [number, string][] = [
    [1e9, "bn"],
    [1e6, "m"],
    [1e3, "k"],
  ];
  const [unit, suffix] = scales.find(([least]) => size >= least) ?? [1, ""];
  return bracketed(value < 0, Number((size / unit).toFixed(size / unit < 10 ? 2 : 1)) + suffix);
}
