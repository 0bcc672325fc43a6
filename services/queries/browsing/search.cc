// Finds a portfolio, pool, group, lot, policy, event or entry by what a person types.
#include <absl/container/flat_hash_set.h>
#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "ledger/base/typed_text.h"
#include "services/engine/checks/name_slip.h"
#include "services/engine/policies.h"
#include "services/events/content.h"
#include "services/queries/scope.h"

namespace accrete {
namespace {

using Match = v1::SearchResponse::Match;

Match MatchOf(std::string_view kind, const std::string& name, const std::string& detail,
              const std::string& source = "") {
  Match match;
  match.set_kind(std::string(kind));
  match.set_name(name);
  match.set_detail(detail);
  match.set_source(source);
  return match;
}

void FindEntry(const Scope& scope, const std::string& text, std::vector<Match>& matches) {
  EntryRef ref;
  try {
    ref = ParseEntryId(text);
  } catch (const BadInput&) {
    return;
  }
  const CommitLog& log = scope.events.log();
  if (ref.commit == 0 || ref.commit > scope.known.number ||
      ref.index >= log.Header(ref.commit).entries.count)
    return;
  const Entry entry = log.EntriesAt({&ref, 1}).front();
  matches.push_back(
      MatchOf("entry", text,
              fmt::format("{} of {}", entry.header().step.text(), entry.booked_on().ToString())));
}

void FindEvents(const Scope& scope, const std::string& text, std::vector<Match>& matches) {
  std::vector<Identity> candidates = {{"", text}};
  for (const std::string& source :
       NamesKnown(scope.view(), scope.book(), "source", scope.known.number))
    candidates.push_back({source, text});
  for (size_t slash = text.find('/', 1); slash != std::string::npos;
       slash = text.find('/', slash + 1))
    candidates.push_back({text.substr(0, slash), text.substr(slash + 1)});
  for (const Identity& identity : candidates) {
    const std::optional<EventRef> ref = scope.events.Find(identity);
    if (!ref || ref->commit > scope.known.number) continue;
    const v1::Event event = scope.events.Get(*ref);
    matches.push_back(MatchOf(
        "event", event.id(), fmt::format("{} of {}", KindOf(event), event.date()), event.source()));
  }
}

void FindPolicy(const Scope& scope, const std::string& text, std::vector<Match>& matches) {
  ScanEventsOfPolicy(scope.events, text, {1, 0}, scope.known.number, [&](EventRef ref) {
    matches.push_back(MatchOf("policy", text,
                              fmt::format("of group {}", TextIn(scope.events.Get(ref), "group"))));
    return false;
  });
}

// Those that have an entry. Whole names come first, and then the wider kinds.
void FindNames(const Scope& scope, const std::string& text, std::vector<Match>& matches) {
  using Seen = absl::flat_hash_set<Dimensions>;
  const auto see = [](Seen& seen, const BalanceKey& key, std::span<const Movement>) {
    seen.insert(key.dimensions);
  };
  constexpr std::array kKinds = {"portfolio", "pool", "group", "lot"};
  const std::string wanted = absl::AsciiStrToLower(text);
  std::map<std::tuple<bool, size_t, std::string>, std::string> found;
  const auto consider = [&](size_t kind, const auto& name, const std::string& within) {
    const std::string lower = absl::AsciiStrToLower(name.text());
    if (lower.find(wanted) == std::string::npos) return;
    std::string& detail = found[{lower != wanted, kind, name.text()}];
    detail = std::max(detail, within.empty() ? "" : "in " + within);
  };
  for (const Seen& seen : scope.movements().SumInParts({}, Seen(), see)) {
    for (const Dimensions& of : seen) {
      consider(0, of.portfolio, "");
      consider(1, of.pool, "");
      consider(2, of.group, of.portfolio.text());
      consider(3, of.lot, of.pool.text());
    }
  }
  for (const auto& [key, detail] : found)
    matches.push_back(MatchOf(kKinds.at(std::get<1>(key)), std::get<2>(key), detail));
}

}  // namespace

v1::SearchResponse Answer(const QueryContext& context, const v1::SearchRequest& request) {
  constexpr size_t kMaxBytes = 1'000;
  constexpr size_t kMaxMatches = 100;
  const std::string text(Trimmed(request.text()));
  if (text.empty()) throw BadInput("there is nothing to search for; give a name or an id");
  if (text.size() > kMaxBytes || text.find('\0') != std::string::npos)
    throw BadInput(fmt::format("no name is like that; give text of {} bytes at most", kMaxBytes));
  const Scope scope(context, request.knowledge());
  std::vector<Match> matches;
  for (const auto find : {FindEntry, FindEvents, FindPolicy, FindNames}) find(scope, text, matches);
  v1::SearchResponse response;
  *response.mutable_basis() = scope.basis();
  const size_t listed = std::min(matches.size(), kMaxMatches);
  response.mutable_matches()->Add(matches.begin(),
                                  matches.begin() + static_cast<ptrdiff_t>(listed));
  response.set_others(matches.size() - listed);
  return response;
}

}  // namespace accrete
