// A part of a page that waits for the server. It shows its progress, can be cancelled, and says what
// to do if it fails.
import type { WorkProgress } from "accrete";
import { button, type Content, make } from "../shared/elements";
import {
  call,
  fetchJson,
  type Method,
  Refusal,
  type RequestOf,
  type ResponseOf,
  uniqueName,
} from "./api";
import type { View } from "./view";

/** It asks about the view's book and commit, unless the request names another. */
export type Ask = <Name extends Method>(
  method: Name,
  request: RequestOf<Name>,
) => Promise<ResponseOf<Name>>;

const ADVICE: Record<string, string> = {
  unauthenticated: "Reload the page, and give your token as the password.",
  permission_denied: "Whoever runs the server keeps the list of rights.",
  data_loss: "Tell whoever runs the server. `accrete verify` finds the damage.",
  internal: "This is a fault of the program. The server's log has more.",
};

/** The same request would be refused again. */
const LASTING = ["invalid_argument", "failed_precondition", "not_found", "already_exists"];

export function trouble(error: unknown, ...remedies: Content[]): HTMLElement {
  // The page only ever sends one event.
  const message = (error instanceof Error ? error.message : String(error)).replace(
    /^events\[0\]: /,
    "",
  );
  const advice = ADVICE[error instanceof Refusal ? error.code : "internal"] ?? "";
  const box = make(
    "div",
    { className: "card trouble" },
    make(
      "p",
      {},
      `${message.charAt(0).toUpperCase()}${message.slice(1).replace(/\.$/, "")}. ${advice}`,
    ),
    make("div", { className: "tools" }, ...remedies),
  );
  box.setAttribute("role", "alert");
  return box;
}

let underWay = 0;
const waiting: (() => void)[] = [];

export const whenIdle = (): Promise<void> => new Promise((resolve) => waiting.push(resolve));

/** The page is busy until all that it has started has ended. */
export async function whileBusy(work: () => Promise<void>): Promise<void> {
  const mark = (change: number): void => {
    underWay += change;
    document.getElementById("page")?.setAttribute("aria-busy", String(underWay > 0));
    if (underWay === 0) for (const resolve of waiting.splice(0)) resolve();
  };
  mark(1);
  try {
    await work();
  } finally {
    mark(-1);
  }
}

function progressOf(
  what: string,
  work: string,
  stop: AbortController,
  mayCancel: boolean,
): HTMLElement {
  const bar = make("progress", { ariaLabel: what });
  const words = make("span", {}, what);
  const started = Date.now();
  const look = async (): Promise<void> => {
    if (stop.signal.aborted) return;
    const asked = fetchJson<WorkProgress>(`progress?work=${work}`, { signal: stop.signal });
    const { task, done = "0", total } = await asked.catch((): WorkProgress => ({}));
    if (total) Object.assign(bar, { max: Number(total), value: Number(done) });
    const detail = task ? `: ${task}${total ? `, ${done} of ${total}` : ""}` : "";
    words.textContent = `${what}${detail} (${Math.round((Date.now() - started) / 1000)} s)`;
    setTimeout(look, 500);
  };
  setTimeout(look, 700);
  const cancel = mayCancel ? [button("Cancel", () => stop.abort(), "plain")] : [];
  return make("div", { className: "card waiting" }, bar, words, ...cancel);
}

/** Leaving the page gives the work up, and so may the reader, unless it `writes`. */
export function loading(
  view: View,
  what: string,
  draw: (ask: Ask) => Promise<Content[]>,
  writes = false,
): HTMLElement {
  const place = make("div", { className: "part" });
  const start = (): Promise<void> =>
    whileBusy(async () => {
      const stop = new AbortController();
      const work = uniqueName();
      if (!writes)
        view.signal.addEventListener("abort", () => stop.abort(), { signal: stop.signal });
      const ask: Ask = (method, request) =>
        call(
          method,
          method === "Append" ? request : { knowledge: view.knowledge, ...request },
          stop.signal,
          work,
        );
      place.replaceChildren(progressOf(what, work, stop, !writes));
      try {
        place.replaceChildren(...(await draw(ask)));
      } catch (error) {
        const again = button(stop.signal.aborted ? "Start again" : "Try again", start, "plain");
        place.replaceChildren(
          stop.signal.aborted
            ? make("div", { className: "card tools" }, `${what}: cancelled.`, again)
            : trouble(
                error,
                ...(error instanceof Refusal && LASTING.includes(error.code) ? [] : [again]),
              ),
        );
      }
      stop.abort();
    });
  if (!view.signal.aborted) void start();
  return place;
}
