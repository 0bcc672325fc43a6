// The two times, on every page: the accounting date, and as known when.
import { Amounts } from "../shared/amounts";
import { day, moment } from "../shared/dates";
import { button, type Content, make } from "../shared/elements";
import { go } from "./address";
import { home } from "./api";
import { choice, copyButton, dateInput, textInput } from "./parts/controls";
import { link } from "./parts/links";
import type { View } from "./view";

function stepper(id: string, label: string, sign: string, target: string | undefined): HTMLElement {
  const step = button(sign, () => target && go(target), "step");
  // It stays focusable at the end of its range, so the keyboard keeps its place.
  return Object.assign(step, { id, ariaLabel: label, title: label, ariaDisabled: String(!target) });
}

function dial(label: string, controls: Content[], ...state: Content[]): HTMLElement {
  const group = make(
    "div",
    { className: "dial", ariaLabel: label },
    make("span", { className: "label" }, label),
    make("div", { className: "knobs" }, ...controls),
    make("span", { className: "state" }, ...state),
  );
  group.setAttribute("role", "group");
  return group;
}

function dateDial(view: View): HTMLElement {
  const { address, asOf, closes, status } = view;
  const at = (date?: string): string | undefined => date && address.with(view.on(date));
  const before = closes.filter((date) => date < asOf).at(-1);
  const locked = asOf <= (status.locked_through ?? "");
  const state = closes.includes(asOf)
    ? locked
      ? "Closed and locked"
      : "Closed, not locked"
    : `No close${before ? ` since ${day(before)}` : " yet"}`;
  return dial(
    "Accounting date",
    [
      stepper("earlier-close", "The close before", "\u2039", at(before)),
      dateInput("as-of", "Accounting date", asOf, (date) => view.on(date)),
      stepper("later-close", "The next close", "\u203a", at(closes.find((date) => date > asOf))),
    ],
    state,
  );
}

/** A day means its end. Without an offset it is in UTC, as the times of commits are shown. */
export function knownAtOf(typed: string): string {
  const [, date, hour, minute, second = "00"] =
    /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d?):(\d\d)(?::(\d\d))?)?$/.exec(typed) ?? [];
  if (!date) return typed;
  return hour
    ? `${date}T${hour.padStart(2, "0")}:${minute}:${second}.999999Z`
    : `${date}T23:59:59.999999Z`;
}

function knowledgeDial({ address, commit, head, status }: View): HTMLElement {
  const at = (number: number): string =>
    address.with({ "known-at": number === head ? "" : String(number) });
  const typed = textInput(
    address,
    "known-at",
    "As known after this commit, or at this time in UTC",
    String(commit),
    knownAtOf,
  );
  typed.title = "A commit, or a time in UTC, as in 2024-01-15 17:00";
  const slider: HTMLInputElement = make("input", {
    id: "commit",
    type: "range",
    ariaLabel: "Commit",
    min: "1",
    max: String(head),
    value: String(commit),
    disabled: head < 2,
    oninput: () => (typed.value = slider.value),
    onchange: () => go(at(Number(slider.value))),
  });
  const element = dial(
    "As known at commit",
    [
      stepper(
        "earlier-commit",
        "The commit before",
        "\u2039",
        commit > 1 ? at(commit - 1) : undefined,
      ),
      typed,
      stepper(
        "later-commit",
        "The next commit",
        "\u203a",
        commit < head ? at(commit + 1) : undefined,
      ),
      slider,
    ],
    commit > 0 ? moment(status.basis?.time ?? "") : "Before the first commit",
    " \u00b7 ",
    commit === head ? "the latest" : link(at(head), `Go to the latest, ${head}`),
  );
  element.classList.toggle("past", commit !== head);
  return element;
}

export function drawDials(view: View): Content[] {
  const units = Object.entries(Amounts.UNITS).map(([name, { label }]): [string, string] => [
    name,
    label,
  ]);
  const pinned =
    home +
    view.address.with({ book: view.book, "as-of": view.asOf, "known-at": String(view.commit) });
  return [
    dateDial(view),
    knowledgeDial(view),
    make(
      "div",
      { className: "extras" },
      choice(view.address, "units", view.currency || "Amounts", units, view.units),
      copyButton(
        "Copy link",
        pinned,
        "An address of this view that will always show these figures",
      ),
    ),
  ];
}
