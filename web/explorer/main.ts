// Draws the page that the address names, and again whenever that changes.
import { button, make } from "../shared/elements";
import { Address, reload } from "./address";
import { call, Refusal } from "./api";
import { drawDials } from "./dials";
import { recall, remember } from "./memory";
import { drawMenu, PAGES } from "./menu";
import { books } from "./pages/books";
import { dropCharts } from "./parts/charts";
import { link } from "./parts/links";
import { View } from "./view";
import { trouble, whenIdle, whileBusy } from "./work";

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const [menu, dials, main] = ["menu", "dials", "page"].map(element);
let leaving = new AbortController();
let shown: string | undefined;

function show(...content: (Node | string)[]): void {
  dropCharts();
  main.replaceChildren(...content);
}

async function draw(address: Address, signal: AbortSignal): Promise<void> {
  const { books: all = [] } = await call("GetStatus", { with_calendar: true }, signal);
  const name = address.get("book");
  const latest = all.find((book) => (name ? book.basis?.book === name : all.length === 1));
  if (!latest || address.page === "books") {
    menu.replaceChildren(...drawMenu(address));
    dials.replaceChildren();
    document.title = "Accrete";
    return show(...books(all, latest ? "" : name));
  }
  const view = await View.of(address, latest, signal);
  menu.replaceChildren(...drawMenu(address, view, all.length));
  dials.replaceChildren(...drawDials(view));
  if (!Object.hasOwn(PAGES, address.page))
    throw new Refusal("not_found", "there is no such page; choose one from the menu");
  show(...PAGES[address.page].draw(view));
  document.title = `${main.querySelector("h1")?.textContent} \u00b7 ${view.book} \u00b7 Accrete`;
}

/** A control that changed the address keeps the focus. A new page takes it. */
async function follow(): Promise<void> {
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  const address = new Address(location.hash);
  const scrolled = recall<number>("scrolled");
  const focused = document.activeElement?.id;
  try {
    await draw(address, signal);
  } catch (error) {
    if (signal.aborted) return;
    show(
      make("h1", {}, "This page cannot be shown"),
      trouble(
        error,
        button("Try again", reload, "plain"),
        link(address.to("", { "as-of": "", "known-at": "" }), "Go to the latest close"),
      ),
    );
  }
  const same = shown === address.page && focused ? document.getElementById(focused) : null;
  if (shown !== undefined) (same ?? main).focus({ preventScroll: true });
  if (!same || same === main) window.scrollTo(0, 0);
  shown = address.page;
  if (scrolled) void whenIdle().then(() => signal.aborted || window.scrollTo(0, scrolled));
}

window.addEventListener("hashchange", () => whileBusy(follow));
history.scrollRestoration = "manual";
for (const act of ["click", "submit"])
  window.addEventListener(act, () => remember("scrolled", window.scrollY), true);
element("skip").addEventListener("click", () => main.focus());
document.addEventListener("keydown", (press) => {
  if (press.key !== "/" || (press.target as HTMLElement).matches("input, textarea, select")) return;
  press.preventDefault();
  document.getElementById("search")?.focus();
});
void whileBusy(follow);
