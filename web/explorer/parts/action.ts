// Sends one event, after showing its dry run.
import type { Event as LedgerEvent, EventLabel, PendingEvent, Receipt } from "accrete";
import { button, type Content, hint, make } from "../../shared/elements";
import { sentence } from "../../shared/words";
import { go } from "../address";
import { uniqueName } from "../api";
import type { View } from "../view";
import { loading } from "../work";
import { counted, remarks } from "./cards";
import { labelled } from "./controls";
import { fieldsOf } from "./fields";
import { eventName } from "./links";
import { payloadOf } from "./lists";
import { listing } from "./table";

export interface Action {
  /** Of its button. */
  label: string;
  title: string;
  about: string;
  needsReason?: boolean;
  /** The event that it is about, to show in full. */
  concerns?: EventLabel;
  /** Its date and its payload. */
  event(reason: string): LedgerEvent;
}

function outcomeOf(view: View, receipt: Receipt): Content[] {
  const { entries = "0", movements = [], pending = [], warnings = [] } = receipt;
  const waits = pending.map(
    ({ event, reason }: PendingEvent) => `${eventName(event)} would be pending: ${reason}`,
  );
  const table = listing(view, {
    title: "What it would book",
    rows: movements,
    columns: [
      { title: "Account", value: ({ account }) => account },
      { title: "Step", value: ({ step = "" }) => sentence(step) },
      { title: "Debit is positive", kind: "exact", value: ({ balance }) => balance },
    ],
    pageSize: 8,
  });
  return [
    make(
      "p",
      { className: "verdict" },
      make("b", {}, "Dry run: "),
      `it would post ${counted(entries, "entry", "entries")}. Nothing is stored yet.`,
    ),
    ...remarks([...waits, ...warnings]),
    ...(movements.length > 0 ? [table] : []),
  ];
}

const contentOf = (view: View, { source, id }: EventLabel): HTMLElement =>
  loading(view, "Reading the event", async (ask) => {
    const { events = [] } = await ask("ListEvents", { source, id });
    const [, payload] = payloadOf(events[0].event ?? {});
    return Object.keys(payload).length > 0
      ? [make("div", { className: "card fields" }, fieldsOf(view, payload))]
      : [];
  });

function open(view: View, action: Action): void {
  // A repeat after a lost answer has the same id, so it is stored once.
  const id = uniqueName();
  const body = make("div");
  const dialog: HTMLDialogElement = make("dialog", {
    ariaLabel: action.title,
    onclose: () => dialog.remove(),
  });
  const cancel = button("Cancel", () => dialog.close(), "plain");
  const buttons = make("div", { className: "tools buttons" }, cancel);
  view.signal.addEventListener("abort", () => dialog.close());

  const send = (event: LedgerEvent): void => {
    buttons.replaceChildren(Object.assign(cancel, { textContent: "Close" }));
    const sending = loading(
      view,
      "Sending it",
      async (ask) => {
        await ask("Append", { events: [event] });
        go(view.address.with({ "as-of": view.asOf, "known-at": "" }));
        return [];
      },
      true,
    );
    body.replaceChildren(sending);
  };
  const rehearse = (reason: string): void => {
    const event = { id, source: "explorer", book: view.book, ...action.event(reason) };
    const rehearsal = loading(view, "Working out the dry run", async (ask) => {
      const { receipts = [] } = await ask("Append", { events: [event], dry_run: true });
      buttons.replaceChildren(
        cancel,
        button(action.label, () => send(event), "primary"),
      );
      return outcomeOf(view, receipts[0]);
    });
    body.replaceChildren(...(reason ? [hint(`Reason: ${reason}`)] : []), rehearsal);
    cancel.focus();
  };

  dialog.append(
    make("h2", {}, action.title),
    make("p", {}, action.about),
    ...(action.concerns ? [contentOf(view, action.concerns)] : []),
    body,
    buttons,
  );
  document.body.append(dialog);
  if (action.needsReason) {
    const reason = make("input", { required: true, pattern: ".*\\S.*", className: "long" });
    const onsubmit = (submit: Event): void => {
      submit.preventDefault();
      rehearse(reason.value.trim());
    };
    body.append(
      make(
        "form",
        { className: "tools", onsubmit },
        labelled("Why the figures are right", reason),
        make("button", { className: "plain" }, "Show the dry run"),
      ),
    );
  }
  dialog.showModal();
  if (!action.needsReason) rehearse("");
}

export const actionButton = (view: View, action: Action): HTMLElement =>
  button(action.label, () => open(view, action), "plain");
