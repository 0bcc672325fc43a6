// Links to the pages of things.
import type { EventLabel, JournalEntry, Place } from "accrete";
import { type Content, make } from "../../shared/elements";
import type { Settings } from "../address";
import type { View } from "../view";

export const link = (href: string, ...content: Content[]): HTMLAnchorElement =>
  make("a", { href }, ...content);

export const eventName = ({ source, id = "" }: EventLabel = {}): string =>
  source ? `${source}/${id}` : id;

export const toEvent = (view: View, { source, id }: EventLabel = {}): string | undefined =>
  id && view.address.to("event", { source, id });

export const toEntry = (view: View, id = ""): string => view.address.to("entry", { entry: id });

/** A portfolio's page is its groups, and a pool's is its holdings. */
export function toPlace(view: View, { kind = "", name }: Place): string | undefined {
  const pages: Record<string, string> = {
    portfolio: "groups",
    pool: "holdings",
    group: "group",
    lot: "lot",
    policy: "policy",
  };
  return name && Object.hasOwn(pages, kind)
    ? view.address.to(pages[kind], { [kind]: name })
    : undefined;
}

/** Of a finding or a pending event, as in "group term-2024". */
export function toSubject(view: View, subject = ""): string | undefined {
  const [, kind, name] = /^(\w+) (.*)$/s.exec(subject) ?? [];
  return toPlace(view, { kind, name });
}

export const subjectOf = ({ group, lot }: JournalEntry): Place =>
  group ? { kind: "group", name: group } : { kind: "lot", name: lot };

/** Of the view's period and filter, unless `figure` says otherwise. It has the flags of `breakdown`. */
export const toFigure = (view: View, figure: Settings): string =>
  view.address.to("figure", { ...view.filter, from: view.from, ...figure });

export const toCommit = (view: View, commit = "1"): string =>
  view.address.to("changes", { "known-at": commit });

export const maybeLink = (href: string | undefined, text: string): Content =>
  href && text ? link(href, text) : text;
