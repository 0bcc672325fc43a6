#include "services/queries/mapping_notes.h"

#include "services/queries/selection.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "ledger/base/typed_text.h"

namespace accrete {
namespace {

constexpr std::array<std::string_view, 6> kConditions = {"account", "group", "portfolio",
                                                         "lot",     "pool",  "step"};
using NameSets = std::array<std::set<std::string>, kConditions.size()>;

std::array<std::string, kConditions.size()> ConditionsIn(const v1::Filter& match) {
  return {match.account(), match.group(), match.portfolio(),
          match.lot(),     match.pool(),  match.step()};
}

NameSets NamesPosted(const Scope& scope) {
  NameSets names;
  Movements(scope.events.view(), scope.book(), scope.known.number)
      .Scan({}, true, [&](const BalanceKey& key, std::span<const Movement>) {
        if (!names[0].contains(key.account.text())) AddWithParents(key.account.text(), names[0]);
        names[1].insert(key.dimensions.group.text());
        names[2].insert(key.dimensions.portfolio.text());
        names[3].insert(key.dimensions.lot.text());
        names[4].insert(key.dimensions.pool.text());
        names[5].insert(key.step.text());
      });
  return names;
}

bool StandsForNothing(const std::string& account) {
  constexpr std::array<std::string_view, 8> kWords = {"",     "n_a", "na",  "none",
                                                      "null", "nan", "tbd", "ref"};
  return account.find('{') == std::string::npos && std::ranges::count(kWords, Folded(account)) > 0;
}

}  // namespace

std::string Unformatted(const std::string& account) {
  std::string digits = account;
  for (const std::string_view decimals : {".0", ",0", ".00", ",00"}) {
    if (account.ends_with(decimals)) digits.resize(digits.size() - decimals.size());
  }
  for (size_t after = 3; after < digits.size(); after += 3) {
    const size_t at = digits.size() - after - 1;
    if (std::string_view(",.' ").find(digits[at]) != std::string_view::npos) digits.erase(at, 1);
  }
  const bool number =
      !digits.empty() && digits.find_first_not_of("0123456789") == std::string::npos;
  return number ? digits : account;
}

std::vector<std::string> NotesOnMapping(const v1::GlMapping& mapping, const Scope& scope) {
  constexpr size_t kMostNotes = 100;
  const NameSets posted = NamesPosted(scope);
  std::set<std::string> ruled;
  for (const auto& rule : mapping.rules()) AddWithParents(rule.match().account(), ruled);
  const auto account = static_cast<int>(std::ranges::find(mapping.segments(), "account") -
                                        mapping.segments().begin());
  // Some charts write all their accounts as 10.100.
  const bool dotted = std::ranges::all_of(mapping.rules(), [&](const auto& rule) {
    const std::string& target = rule.values(account);
    return target.size() > 4 && target[target.size() - 4] == '.';
  });
  NameSets seen = posted;
  std::vector<std::string> notes;
  for (const auto& rule : mapping.rules()) {
    const auto note = [&](const std::string& text) {
      if (notes.size() < kMostNotes)
        notes.push_back(rule.place().empty() ? text : rule.place() + ": " + text);
    };
    const auto conditions = ConditionsIn(rule.match());
    for (size_t i = 0; i < conditions.size() && notes.size() < kMostNotes; ++i) {
      const std::string& typed = conditions[i];
      if (typed.empty() || !seen[i].insert(typed).second) continue;
      const std::string folded = Folded(typed);
      const auto meant = std::ranges::find_if(posted[i], [&](const std::string& name) {
        if (i > 0) return LooksMistyped(typed, name);
        return Folded(name) == folded || (!ruled.contains(name) && IsSlipFor(typed, name));
      });
      if (meant != posted[i].end())
        note(fmt::format("no entry has the {} {} (did you mean {}?)", kConditions[i], typed,
                         *meant));
    }
    const std::string& target = rule.values(account);
    if (Unformatted(target) != target && !dotted) {
      note(
          fmt::format("gl_account \"{}\" looks like a number that a spreadsheet has formatted, and "
                      "is exported as it is. If {} is meant, format the column as text",
                      target, Unformatted(target)));
    } else if (StandsForNothing(target)) {
      note(fmt::format("gl_account \"{}\" is no account, and is exported as it is. Give one",
                       target));
    }
  }
  return notes;
}

}  // namespace accrete
