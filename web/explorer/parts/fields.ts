// The content of an event.
import { type Content, make } from "../../shared/elements";
import type { View } from "../view";
import { facts } from "./cards";
import { maybeLink, toPlace } from "./links";

/** With the names that its fields have in a file. */
export function fieldsOf(view: View, value: unknown, name = ""): Content {
  if (typeof value !== "object" || value === null)
    return maybeLink(toPlace(view, { kind: name, name: String(value) }), String(value));
  if (!Array.isArray(value))
    return facts(
      ...Object.entries(value).map(([own, inner]): [string, Content] => [
        own,
        fieldsOf(view, inner, own),
      ]),
    );
  const flat = typeof value[0] !== "object";
  const all = (): Content =>
    flat
      ? value.join(", ")
      : make("ol", {}, ...value.map((item) => make("li", {}, fieldsOf(view, item))));
  if (value.length <= (flat ? 24 : 4)) return all();
  const folded = make("details", {}, make("summary", {}, `${value.length} of them`));
  folded.addEventListener("toggle", () => folded.append(all()), { once: true });
  return folded;
}
