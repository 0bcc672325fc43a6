// Elements. Text only ever enters a page as text nodes.

export type Content = Node | string;

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Content[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const button = (label: string, onclick: () => void, className = ""): HTMLButtonElement =>
  make("button", { type: "button", onclick, className }, label);

export const card = (title: string, ...children: Content[]): HTMLElement =>
  make("div", { className: "card" }, make("h3", {}, title), ...children);

export const hint = (text: Content, className = ""): HTMLElement =>
  make("p", { className: `hint ${className}` }, text);
