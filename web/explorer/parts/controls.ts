// Controls that change one setting of the address.
import { button, type Content, hint, make } from "../../shared/elements";
import { type Address, change, go, type Settings } from "../address";
import type { View } from "../view";
import { link } from "./links";

export const labelled = (label: string, control: HTMLElement): HTMLElement =>
  make("label", {}, make("span", {}, label), control);

/** Each option has a value and its words. */
export function choice(
  address: Address,
  name: string,
  label: string,
  options: [string, string][],
  value = address.get(name),
): HTMLElement {
  const select: HTMLSelectElement = make(
    "select",
    { id: name, onchange: () => go(address.with({ [name]: select.value })) },
    ...options.map(([own, words]) =>
      make("option", { value: own, selected: own === value }, words),
    ),
  );
  return labelled(label, select);
}

export function toggle(address: Address, name: string, label: string): HTMLElement {
  const box: HTMLInputElement = make("input", {
    id: name,
    type: "checkbox",
    checked: address.get(name) === "true",
    onchange: () => go(address.with({ [name]: box.checked ? "true" : "" })),
  });
  return make("label", {}, box, label);
}

export function textInput(
  address: Address,
  name: string,
  label: string,
  value = address.get(name),
  read = (typed: string): string => typed,
): HTMLInputElement {
  const input: HTMLInputElement = make("input", {
    id: name,
    ariaLabel: label,
    value,
    autocomplete: "off",
    onchange: () => change({ [name]: read(input.value.trim()) }),
  });
  return input;
}

/** A date that is typed counts on Enter or on leaving, since each key gives another date. */
export function dateInput(
  name: string,
  label: string,
  value: string,
  settingsOf = (date: string): Settings => ({ [name]: date }),
): HTMLInputElement {
  let typing = false;
  let applied = value;
  const input = make("input", {
    id: name,
    type: "date",
    ariaLabel: label,
    value,
    min: "1900-01-01",
    max: "9999-12-31",
  });
  const apply = (): void => {
    if (input.value !== applied && input.validity.valid)
      change(settingsOf((applied = input.value)));
  };
  input.onkeydown = (press) => (press.key === "Enter" ? apply() : (typing = true));
  input.onpointerdown = () => (typing = false);
  input.onchange = () => typing || apply();
  input.onblur = apply;
  return input;
}

export const fromInput = (view: View): HTMLElement =>
  labelled("From", dateInput("from", "The first day of the period", view.from));

/** Where the page may not use the clipboard, it shows the text instead. */
export function copyButton(label: string, text: string, title: string): HTMLElement {
  const copy = button(label, async () => {
    try {
      await navigator.clipboard.writeText(text);
      copy.textContent = "Copied";
      setTimeout(() => (copy.textContent = label), 1500);
    } catch {
      const shown = make("input", { value: text, readOnly: true, ariaLabel: title });
      copy.replaceWith(shown);
      shown.select();
    }
  });
  copy.dataset.text = text;
  return Object.assign(copy, { title });
}

/** What the page is narrowed to, each with a way to widen it again. */
export function narrowings(view: View, names = Object.keys(view.filter)): Content[] {
  return names
    .filter((name) => view.address.get(name))
    .map((name) => {
      const widen = Object.assign(link(view.address.with({ [name]: "" }), "\u00d7"), {
        ariaLabel: `Not only this ${name}`,
      });
      return make(
        "span",
        { className: "chip" },
        `${name} `,
        make("b", {}, view.address.get(name)),
        widen,
      );
    });
}

export function heading(title: string, about: Content, ...controls: Content[]): HTMLElement {
  return make(
    "div",
    { className: "heading-row" },
    make("div", {}, make("h1", {}, title), hint(about)),
    make("div", { className: "tools" }, ...controls),
  );
}
