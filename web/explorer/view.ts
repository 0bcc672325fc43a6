// One book on one accounting date, as known at one commit. Every request of a page names that commit.
import type { BookStatus, Filter, Knowledge } from "accrete";
import { Amounts, minor, type Units } from "../shared/amounts";
import { day, isDate, monthEnd, plusDays, spanOf, yearStart } from "../shared/dates";
import { type Address, queryOf, type Settings } from "./address";
import { call, home, Refusal } from "./api";

/** The parts of a filter that are flags of the same name. */
export type Narrowing = Omit<Filter, "labels">;

export function knowledgeOf(book: string, knownAt: string): Knowledge {
  return /^\d+$/.test(knownAt) ? { book, commit: knownAt } : { book, time: knownAt || undefined };
}

function dateIn(address: Address, name: string): string {
  const date = address.get(name);
  if (date && !isDate(date))
    throw new Refusal("invalid_argument", `${name} is no date; write it as in 2024-12-31`);
  return date;
}

export class View {
  readonly book: string;
  readonly currency: string;
  readonly commit: number;
  /** The book's latest commit. */
  readonly head: number;
  readonly closes: string[];
  readonly asOf: string;
  readonly yearStart: string;
  /** The first day of the page's period. */
  readonly from: string;
  readonly units: Units;
  readonly knowledge: Knowledge;

  constructor(
    readonly address: Address,
    readonly status: BookStatus,
    latest: BookStatus,
    readonly signal: AbortSignal,
  ) {
    const { basis = {}, calendar = {} } = status;
    this.book = basis.book ?? "";
    this.currency = basis.currency ?? "";
    this.commit = Number(basis.commit ?? 0);
    this.head = Number(latest.basis?.commit ?? 0);
    this.closes = calendar.closes ?? [];
    this.asOf =
      dateIn(address, "as-of") ||
      this.closes.at(-1) ||
      calendar.last_day ||
      new Date().toISOString().slice(0, 10);
    this.yearStart = yearStart(this.asOf, this.yearEndMonth);
    const from = dateIn(address, "from");
    this.from = from && from <= this.asOf ? from : this.yearStart;
    const units = address.get("units");
    this.units = Object.hasOwn(Amounts.UNITS, units) ? (units as Units) : "whole";
    this.knowledge = { book: this.book, commit: String(this.commit) };
  }

  static async of(address: Address, latest: BookStatus, signal: AbortSignal): Promise<View> {
    const knownAt = address.get("known-at");
    if (!knownAt) return new View(address, latest, latest, signal);
    const knowledge = knowledgeOf(latest.basis?.book ?? "", knownAt);
    const { books = [] } = await call("GetStatus", { knowledge, with_calendar: true }, signal);
    return new View(address, books[0], latest, signal);
  }

  /** Moves the accounting date. A period that starts with its year goes along into another. */
  on(date: string): Settings {
    const follows = date && this.address.get("from") === this.yearStart;
    return { "as-of": date, ...(follows ? { from: yearStart(date, this.yearEndMonth) } : {}) };
  }

  private get yearEndMonth(): number {
    return this.status.calendar?.financial_year_end_month ?? 12;
  }

  /** As in "The year to 31 Dec 2024", or "6 months to 30 Jun 2024". */
  get yearSoFar(): string {
    return spanOf(this.yearStart, this.asOf).replace(/^Year/, "The year");
  }

  get lastYearStart(): string {
    return plusDays(monthEnd(this.yearStart, -13), 1);
  }

  get period(): string {
    return `${day(this.from)} to ${day(this.asOf)}`;
  }

  /** What the address narrows the page to. */
  get filter(): Narrowing {
    const given = ["portfolio", "pool", "group", "lot"].filter((name) => this.address.get(name));
    return Object.fromEntries(given.map((name) => [name, this.address.get(name)]));
  }

  /** An amount of the ledger's, in the reader's units. */
  amount(text: string, units = this.units): string {
    return Amounts.like(text, units).inUnits(minor(text));
  }

  /** What a spreadsheet can refresh from. It follows the latest commit, unless the dial is set. */
  api(command: string, flags: Settings = {}): string {
    return `${home}api/${command}?${queryOf({ book: this.book, "known-at": this.address.get("known-at"), ...flags, format: "csv" })}`;
  }
}

/** It draws what it can at once, and leaves the rest to `loading`. */
export type Page = (view: View) => (Node | string)[];
