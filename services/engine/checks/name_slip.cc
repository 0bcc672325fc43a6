// A new name that differs from a known one only by a slip, and so starts something new.
#include "services/engine/checks/name_slip.h"

#include <fmt/core.h>

#include <algorithm>

#include "ledger/base/typed_text.h"
#include "services/engine/reversals.h"

namespace accrete {
namespace {

struct KnownName {
  std::string name;
  EventRef first;
  // The earlier name that it looks like, if any.
  std::string meant;
  EventRef first_of_meant;

  static auto Fields(auto& self) {
    return std::tie(self.name, self.first, self.meant, self.first_of_meant);
  }
};

// The uses of such a name in one commit.
struct Slip {
  uint64_t commit = 0;
  std::string kind;
  KnownName known;
  std::vector<DatedRef> uses;

  static auto Fields(auto& self) { return std::tie(self.commit, self.kind, self.known, self.uses); }
};

// No kind of name is empty.
Key SlipsOf(const BookId& book) { return Key(Table::kNames, book).Text(""); }

KnownName Introduce(const View& view, const Key& of_kind, const std::string& name, EventRef first,
                    bool among_few) {
  constexpr size_t kMostCompared = 1'000;
  KnownName known{name, first};
  size_t compared = 0;
  const auto compare = [&](std::string_view, std::string_view bytes) {
    const auto other = Unpack<KnownName>(bytes);
    if (other.meant.empty() && LooksMistyped(name, other.name))
      known = {name, first, other.name, other.first};
    return known.meant.empty() && ++compared < kMostCompared;
  };
  view.Scan(Key(of_kind).Text(Folded(name)), "", compare);
  if (known.meant.empty() && among_few) view.Scan(of_kind, "", compare);
  return known;
}

std::string MessageOfSlip(std::string_view kind, const std::string& name,
                          const std::string& meant) {
  return fmt::format(
      "\"{}\" looks like a slip for the {} \"{}\"{}. Names match byte for byte, so it is another "
      "{}. If that is not meant, reverse its events and send them again",
      name, kind, meant, HintOnAccents(name, meant), kind);
}

bool IsStillUsed(const Inspection& in, const Slip& slip) {
  return !WasReversed(in.events, slip.known.first_of_meant, in.commit) ||
         (slip.kind == "curve" && !in.Under({Subject::Kind::kCurve, slip.known.meant}).empty());
}

void CheckNames(const Inspection& in, Findings& findings) {
  const Key from = SlipsOf(in.book()).Number(in.of_arrivals ? in.commit : 0);
  in.view().Scan(SlipsOf(in.book()), from, [&](std::string_view, std::string_view bytes) {
    const auto slip = Unpack<Slip>(bytes);
    if (slip.commit > in.commit) return false;
    const auto use = std::ranges::find_if(slip.uses, [&](const DatedRef& dated) {
      return !WasReversed(in.events, dated.event, in.commit);
    });
    std::string subject = slip.kind + " " + slip.known.name;
    if (use != slip.uses.end() && IsStillUsed(in, slip)) {
      findings.push_back({std::move(subject), use->date, use->event,
                          MessageOfSlip(slip.kind, slip.known.name, slip.known.meant)});
    }
    return true;
  });
}

}  // namespace

void RecordNames(Overlay& store, const BookId& book, uint64_t commit, const NameUses& uses) {
  std::vector<const NameUses::value_type*> by_arrival;
  for (const auto& use : uses) by_arrival.push_back(&use);
  std::ranges::stable_sort(by_arrival, {}, [](const auto* use) { return use->second[0].event; });
  for (const auto* use : by_arrival) {
    const auto& [kind, name] = use->first;
    const Key of_kind = Key(Table::kNames, book).Text(kind);
    const Key key = Key(of_kind).Text(Folded(name)).Text(name);
    std::optional<KnownName> known = store.Find<KnownName>(key);
    if (!known) {
      known = Introduce(store, of_kind, name, use->second[0].event,
                        kind != "group" && kind != "security");
      store.Put(key, Pack(*known));
    }
    if (known->meant.empty()) continue;
    store.Put(SlipsOf(book).Number(commit).Text(kind).Text(name),
              Pack(Slip{commit, std::string(kind), *known, use->second}));
  }
}

std::vector<std::string> NamesKnown(const View& view, const BookId& book, std::string_view kind,
                                    uint64_t commit) {
  std::vector<std::string> names;
  view.Scan(Key(Table::kNames, book).Text(kind), "", [&](std::string_view, std::string_view bytes) {
    if (auto known = Unpack<KnownName>(bytes); known.first.commit <= commit)
      names.push_back(std::move(known.name));
    return true;
  });
  return names;
}

std::optional<Finding> SlipInBookName(const BookId& book, std::span<const BookId> others,
                                      DatedRef first) {
  for (const BookId& other : others) {
    if (!LooksMistyped(book.text(), other.text())) continue;
    return Finding{"book", first.date, first.event,
                   MessageOfSlip("book", book.text(), other.text()), &checks::kNameSlip};
  }
  return std::nullopt;
}

const Check checks::kNameSlip{.name = "name_slip", .of_book = CheckNames};

}  // namespace accrete
