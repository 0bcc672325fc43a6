// The close as a checklist: feeds, checks and pending events, and then the close and the lock.
import type {
  CallerRights,
  FeedCheck,
  Finding,
  ListChecksResponse,
  ListPendingResponse,
  PendingEvent,
} from "accrete";
import { day, monthEnd, monthsBetween } from "../../shared/dates";
import { type Content, hint, make } from "../../shared/elements";
import { sentence } from "../../shared/words";
import { queryOf } from "../address";
import { fetchJson } from "../api";
import { type Action, actionButton } from "../parts/action";
import { counted, panel } from "../parts/cards";
import { heading } from "../parts/controls";
import { eventName, link, toSubject } from "../parts/links";
import { eventColumns, findingColumns, PAGE_SIZE } from "../parts/lists";
import { listing } from "../parts/table";
import type { Page, View } from "../view";
import { loading } from "../work";

/** The checklist shows these as steps of their own. */
const isStep = ({ check, date }: Finding, view: View): boolean =>
  check === "pending_events" ||
  (check === "unclosed_days" &&
    date === view.asOf &&
    !view.closes.includes(view.asOf) &&
    view.asOf > (view.status.locked_through ?? ""));

class Checklist {
  constructor(
    private readonly view: View,
    private readonly rights: CallerRights,
  ) {}

  /** Why the caller can do none of it, if so. */
  get hindrance(): string {
    const { view, rights } = this;
    if (rights.read_only)
      return "This server only reads. To acknowledge, approve, close and lock here, run accrete serve with --http.";
    if (view.commit !== view.head)
      return `This is how the close stood at commit ${view.commit}. Go to the latest commit to work on it.`;
    return rights.may_close
      ? ""
      : `${rights.name} lacks the CLOSE right on this book, which acknowledging, closing and locking need.`;
  }

  private act(action: Action, allowed = this.rights.may_close): Content {
    return allowed && this.view.commit === this.view.head ? actionButton(this.view, action) : "";
  }

  feeds(findings: Finding[]): HTMLElement {
    const { view } = this;
    const rows = (view.status.feeds ?? []).filter(
      ({ from = "", through = "", agrees }) =>
        from <= view.asOf &&
        (!agrees || through > (view.closes.filter((date) => date < view.asOf).at(-1) ?? "")),
    );
    const missing = findings.filter(
      ({ check, acknowledged_by }) => check === "missing_feed" && !acknowledged_by,
    ).length;
    const differing = rows.filter(({ agrees }) => !agrees).length;
    const table = listing<FeedCheck>(view, {
      title: "Feeds",
      rows,
      columns: [
        { title: "Source", value: ({ source }) => source },
        { title: "From", kind: "date", value: ({ from }) => from },
        { title: "Through", kind: "date", value: ({ through }) => through },
        { title: "Events stated", kind: "number", value: ({ stated_count }) => stated_count },
        {
          title: "Events received",
          kind: "number",
          value: ({ received_count = "0" }) => received_count,
        },
        { title: "Amount stated", kind: "exact", value: ({ stated_amount }) => stated_amount },
        {
          title: "Amount received",
          kind: "exact",
          value: ({ received_amount }) => received_amount,
        },
        { title: "Agrees", value: ({ agrees }) => (agrees ? "Yes" : "No") },
      ],
      address: view.api("feeds"),
      none: "No source has stated its control totals for this period.",
    });
    const troubles = [
      missing && `${counted(missing, "feed")} overdue`,
      differing && counted(differing, "total differs", "totals differ"),
    ].filter(Boolean);
    return step(table, troubles.length === 0, troubles.join(", ") || "None is overdue");
  }

  checks(findings: Finding[]): HTMLElement {
    const { view } = this;
    const acknowledge = ({
      check,
      subject,
      event,
      date = "",
      message,
      acknowledged_by,
    }: Finding): Content =>
      acknowledged_by
        ? ""
        : this.act({
            label: "Acknowledge",
            title: `Acknowledge: ${sentence(check ?? "").toLowerCase()}`,
            about: `${subject}: ${message}. Acknowledge it only if the figures are right as they are.`,
            needsReason: true,
            event: (reason) => ({
              date: date > view.asOf ? date : view.asOf,
              check_acknowledged: { check, subject, event: eventName(event), reason },
            }),
          });
    const open = findings.filter(({ acknowledged_by }) => !acknowledged_by);
    const blocking = open.filter(({ severity }) => severity === "BLOCKING").length;
    const table = listing(view, {
      title: "Checks",
      rows: findings,
      columns: [...findingColumns(view), { title: "", value: () => "", shown: acknowledge }],
      address: view.api("checks", { "as-of": view.asOf, all: "true" }),
      none: "The checks have found nothing.",
      wordy: true,
      pageSize: 10,
    });
    return step(
      table,
      blocking === 0,
      open.length === 0 ? "None is open" : `${open.length} open, ${blocking} blocking`,
    );
  }

  pending({ pending: rows = [], next_page_token: more }: ListPendingResponse): HTMLElement {
    const { view, rights } = this;
    const awaits = ({ event = {}, reason = "" }: PendingEvent): boolean =>
      /someone else must send/.test(reason) && !event.kind?.endsWith("_approved");
    const approve = (row: PendingEvent): Content => {
      const { id, source = "", kind = "", date = view.asOf } = row.event ?? {};
      const manual = kind === "manual_entry_proposed";
      const action: Action = {
        label: "Approve",
        concerns: row.event,
        title: `Approve ${eventName(row.event)}`,
        about: `${sentence(kind)} of ${day(date)}. The log will name ${rights.name} as its approver.`,
        event: () => ({
          date,
          [manual ? "manual_entry_approved" : "event_approved"]: { id, source },
        }),
      };
      const own = [`${rights.name} sent it,`, `${rights.name} proposed the entry,`].some((words) =>
        row.reason?.startsWith(words),
      );
      return awaits(row) && !own
        ? this.act(
            action,
            rights.authenticated === true && (rights.may_write || rights.may_close) === true,
          )
        : "";
    };
    const anonymous = rows.some(awaits) && !rights.authenticated && !rights.read_only;
    const table = listing(view, {
      title: "Pending events and approvals",
      rows,
      columns: [
        ...eventColumns<PendingEvent>(view, ({ event }) => event),
        {
          title: "Held up by",
          value: ({ subject }) => subject,
          href: ({ subject }) => toSubject(view, subject),
        },
        { title: "Why", value: ({ reason }) => reason },
        { title: "", value: () => "", shown: approve },
      ],
      address: view.api("pending", { "as-of": view.asOf }),
      partial: Boolean(more),
      none: "Every event up to this day has applied.",
      wordy: true,
      below: anonymous
        ? [
            hint(
              "An approval needs a caller whom the server knows. Serve with --access or --tls-client-ca.",
            ),
          ]
        : [],
      pageSize: 10,
    });
    return step(
      table,
      rows.length === 0,
      rows.length === 0 ? "None" : `${rows.length}${more ? " or more" : ""} waiting`,
    );
  }

  close({ pending = [] }: ListPendingResponse): HTMLElement {
    const { asOf, closes, address } = this.view;
    const done = closes.includes(asOf);
    const sent = pending.some(
      ({ event }) => event?.kind === "period_closed" && event.date === asOf,
    );
    const about = `It measures every lot and group at the end of ${day(asOf)}.`;
    const action =
      done || sent
        ? ""
        : this.act({
            label: "Close the period",
            title: `Close on ${day(asOf)}`,
            about,
            event: () => ({ date: asOf, period_closed: {} }),
          });
    const figures = link(
      address.to("statements", { provisional: done ? "" : "true" }),
      done ? "See the statements" : "See the statements as if closed",
    );
    return step(
      panel("Close", [action], hint(make("span", { className: "links" }, about, figures))),
      done && !sent,
      sent ? "Sent, and pending" : done ? "Closed" : "Not closed",
    );
  }

  lock({ blocking_count = "0" }: ListChecksResponse): HTMLElement {
    const { asOf, closes, status } = this.view;
    const done = asOf <= (status.locked_through ?? "");
    const about = `After it, late events book nothing up to ${day(asOf)}. Their differences go to the first open day.`;
    const warning = blocking_count === "0" ? "" : " Some of the steps before it are not done.";
    const action =
      done || !closes.includes(asOf)
        ? ""
        : this.act({
            label: "Lock the period",
            title: `Lock through ${day(asOf)}`,
            about: about + warning,
            event: () => ({ date: asOf, period_locked: {} }),
          });
    return step(panel("Lock", [action], hint(about)), done, done ? "Locked" : "Not locked");
  }
}

function step(content: HTMLElement, done: boolean, state: string): HTMLElement {
  content
    .querySelector("h2")
    ?.after(make("span", { className: `badge ${done ? "good" : "doubt"}` }, state));
  return make("li", { className: done ? "done" : "" }, content);
}

/** As long as the one before. */
function nextPeriod({ closes, asOf, address }: View): Content[] {
  if (closes.at(-1) !== asOf) return [];
  const next = monthEnd(asOf, Math.max(1, monthsBetween(closes.at(-2) ?? asOf, asOf)));
  return [link(address.with({ "as-of": next }), `The next period, to ${day(next)} \u203a`)];
}

export const close: Page = (view) => [
  heading(
    `The close of ${day(view.asOf)}`,
    "Each step shows what it would do before it does it.",
    ...nextPeriod(view),
  ),
  loading(view, "Running the checks", async (ask) => {
    const [rights, checks, pending] = await Promise.all([
      fetchJson<CallerRights>(`caller?${queryOf({ book: view.book })}`, { signal: view.signal }),
      ask("ListChecks", { as_of: view.asOf, with_acknowledged: true }),
      ask("ListPending", { as_of: view.asOf, page_size: PAGE_SIZE }),
    ]);
    const list = new Checklist(view, rights);
    const findings = (checks.findings ?? []).filter((finding) => !isStep(finding, view));
    return [
      ...(rights.authenticated ? [hint(`You are signed in as ${rights.name}.`)] : []),
      ...(list.hindrance ? [make("p", { className: "card warning" }, list.hindrance)] : []),
      make(
        "ol",
        { className: "checklist" },
        list.feeds(findings),
        list.checks(findings),
        list.pending(pending),
        list.close(pending),
        list.lock(checks),
      ),
    ];
  }),
];
