// A view's address: its page and its settings, after the #. They have the command line's names.

export type Settings = Record<string, string | string[] | undefined>;

/** These go along from page to page. */
const KEPT = ["book", "as-of", "known-at", "units"];

/** An empty value is left out. */
export function queryOf(settings: Settings): string {
  const query = new URLSearchParams();
  for (const [name, values = []] of Object.entries(settings)) {
    for (const value of [values].flat()) if (value) query.append(name, value);
  }
  return query.toString();
}

export class Address {
  readonly page: string;
  private readonly query: URLSearchParams;

  constructor(hash: string) {
    const [, page, query] = /^#?\/?([^?]*)\??(.*)$/s.exec(hash) ?? [];
    this.page = page;
    this.query = new URLSearchParams(query);
  }

  get(name: string): string {
    return this.query.get(name) ?? "";
  }

  all(name: string): string[] {
    return this.query.getAll(name);
  }

  /** Of another page. */
  to(page: string, settings: Settings = {}): string {
    return this.written(page, KEPT, settings);
  }

  /** Of this one, with other settings. */
  with(settings: Settings): string {
    return this.written(this.page, [...this.query.keys()], settings);
  }

  private written(page: string, kept: string[], settings: Settings): string {
    const query = queryOf({
      ...Object.fromEntries(kept.map((name) => [name, this.all(name)])),
      ...settings,
    });
    return `#/${page}${query ? "?" : ""}${query}`;
  }
}

export function go(hash: string): void {
  if (location.hash === hash) reload();
  location.hash = hash;
}

let pressed = false;
window.addEventListener("pointerdown", () => (pressed = true), true);
for (const end of ["pointerup", "pointercancel"])
  window.addEventListener(end, () => (pressed = false), true);

/** A field reports as a click elsewhere begins. That click counts first, and then the field. */
export function change(settings: Settings): void {
  if (pressed) setTimeout(change, 30, settings);
  else go(new Address(location.hash).with(settings));
}

export const reload = (): boolean => window.dispatchEvent(new Event("hashchange"));
