// The ledger's notes, as a board would read them.
/* global data, sentence */
/* exported inWords */

const CODE =
  /(?<![\w"/:.-])(?:[A-Z]+(?:_[A-Z]+)+|[a-z]+(?:_[a-z]+)+|CURRENT|SPLIT|MIRRORING)(?![\w"/-])/g;
const ownNames = new Set([
  data.report.basis.book,
  ...(data.groups.groups || []).flatMap(({ group, portfolio, pool }) => [group, portfolio, pool]),
  ...(data.holdings.holdings || []).flatMap(({ lot, pool }) => [lot, pool]),
]);

/** A note of the ledger's. The names of groups, lots and the like stay as they are. */
function inWords(note) {
  return note.replace(CODE, (code, at) => {
    if (ownNames.has(code)) return code;
    const words = sentence(code);
    if (at === 0) return words;
    return `\u201c${/^[A-Z]{2}/.test(words) ? words : words[0].toLowerCase() + words.slice(1)}\u201d`;
  });
}
