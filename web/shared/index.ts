// What the close report takes from here. Its scripts find it as `shared`.
export { Amounts, compact, minor, percent } from "./amounts";
export { day, month } from "./dates";
export { button, card, hint, make } from "./elements";
export { figureCell, statementTable } from "./statement_table";
export { sentence } from "./words";
