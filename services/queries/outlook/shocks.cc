#include "services/queries/outlook/shocks.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>
#include <utility>

#include "ledger/base/typed_text.h"
#include "projections/statements/policy_notes.h"
#include "services/engine/subject_index.h"

namespace accrete {
namespace {

constexpr int kMaxShocks = 50;

// In the order of Shock::Kind. A currency goes by its code.
constexpr std::array<std::string_view, 8> kShockNames = {"rates", "spreads", "equities", "property",
                                                         "",      "claims",  "expenses", "lapses"};

[[noreturn]] void RefuseShock(const std::string& name, std::string_view why) {
  throw BadInput(fmt::format("the shock \"{:.60}\" {}", name, why));
}

// Whether an update that arrived earlier is measured after another, and replaces any of it.
bool Overrides(const v1::Event& earlier, const v1::Event& event) {
  const v1::EstimatesUpdated& own = earlier.estimates_updated();
  const v1::EstimatesUpdated& other = event.estimates_updated();
  const bool follows = earlier.date() > event.date() ||
                       (other.has_order() && (!own.has_order() || own.order() > other.order()));
  const auto in_both = [&](const v1::Estimate& series) {
    return std::ranges::count(other.estimates(), series.kind(), &v1::Estimate::kind) > 0;
  };
  return follows && (std::ranges::any_of(own.estimates(), in_both) ||
                     (own.has_time_value() && other.has_time_value()) ||
                     (own.has_decrements() && other.has_decrements()));
}

void RequireStanding(const Shock& shock, const v1::Event& update, const SupposedBook& book,
                     uint64_t commit, Date today) {
  const EventSource events(book.view(), book.book());
  const Subject group{Subject::Kind::kGroup, update.estimates_updated().group()};
  const Date eve = Date::Parse(update.date()).PlusDays(-1);
  if (eve >= today) return;
  for (const DatedRef& dated : EventsOf(book.view(), book.book(), group, commit, eve, today)) {
    const v1::Event own = events.Get(dated.event);
    if (!Overrides(own, update)) continue;
    RefuseShock(shock.name, fmt::format("has estimates of group {} that the book's event {} would "
                                        "replace; date them on {}, without an order",
                                        group.name, own.id(), today.ToString()));
  }
}

}  // namespace

Shock ShockNamed(const std::string& name) {
  using enum Shock::Kind;
  const size_t sign = name.find_first_of("+-");
  const std::string what = name.substr(0, sign);
  Shock shock{name,
              static_cast<Shock::Kind>(std::ranges::find(kShockNames, what) - kShockNames.begin())};
  if (Currency::IsCode(what)) shock = {name, kCurrency, 0, what};
  if (shock.kind == kStated || what.empty() || sign == std::string::npos) {
    std::vector<std::string> names(kShockNames.begin(), kShockNames.end());
    std::erase(names, "");
    RefuseShock(name,
                fmt::format("is unknown{}; write it as rates+100bp, spreads+50bp, equities-20%, "
                            "property-10%, USD-10%, claims+10%, expenses+10% or lapses+10%",
                            shock.kind == kStated ? DidYouMean(what, names) : ""));
  }
  const bool in_points = shock.kind == kRates || shock.kind == kSpreads;
  const std::string_view unit = in_points ? "bp" : "%";
  double number = -1;
  const char* end = name.data() + name.size() - (name.ends_with(unit) ? unit.size() : 0);
  if (!name.ends_with(unit) || std::from_chars(name.data() + sign + 1, end, number).ptr != end ||
      !(number >= 0))
    RefuseShock(name, fmt::format("has no size in {}; write it as {}{}{}", unit, what, name[sign],
                                  in_points ? "100bp, which is 1%" : "10%"));
  shock.size = (name[sign] == '-' ? -number : number) / (in_points ? 10'000 : 100);
  if (in_points && std::abs(shock.size) > 0.5)
    RefuseShock(name, "is too large; keep it within 5000bp");
  if (shock.size < -1 || shock.size > 10 || (shock.kind == kCurrency && shock.size == -1))
    RefuseShock(name,
                "is too large; keep it from -100% to +1000%, and leave a currency some value");
  return shock;
}

std::vector<Shock> ShocksIn(const google::protobuf::RepeatedPtrField<v1::Shock>& stated,
                            const v1::Knowledge& knowledge) {
  if (stated.size() > kMaxShocks)
    throw BadInput(
        fmt::format("there are {} shocks; ask for at most {} at once", stated.size(), kMaxShocks));
  int64_t events = knowledge.with_events_size();
  size_t bytes = knowledge.ByteSizeLong();
  std::vector<Shock> shocks;
  std::set<std::string> names;
  for (const v1::Shock& shock : stated) {
    CheckName("a shock", shock.name());
    if (!names.insert(shock.name()).second)
      RefuseShock(shock.name(), "is named twice; name it once");
    RequireFewEnough(events += shock.events_size(), bytes += shock.ByteSizeLong());
    shocks.push_back(shock.events().empty()
                         ? ShockNamed(shock.name())
                         : Shock{.name = shock.name(), .events = &shock.events()});
  }
  return shocks;
}

std::vector<std::string> Reach::Notes(const Shock& shock) const {
  std::vector<std::string> notes;
  notes.reserve(misses.size());
  for (const auto& [why, groups] : misses) {
    notes.push_back(fmt::format(
        "{} cannot reach {} ({}); give the actuaries' shocked figures with --shock-file",
        shock.name, why, Listed(groups)));
  }
  return notes;
}

ShockEffect EffectOf(const Shock& shock, Standing& standing, const Filter& filter) {
  ShockEffect effect;
  if (shock.kind == Shock::Kind::kStated) return effect;
  if (!shock.IsOnEstimates()) effect.events = ShockMarkets(shock, standing);
  // Every balance in a currency follows its rate.
  if (shock.kind == Shock::Kind::kCurrency) return effect;
  std::vector<GroupEffect> groups(standing.groups().size());
  standing.ForEachGroup([&](size_t place, const Group& group, const GroupState& state) {
    if (state.past_through < standing.today()) {
      groups[place] = {.missed = "a group whose close is pending"};
    } else {
      groups[place] = shock.IsOnEstimates() ? ShockEstimates(shock, standing, group, state)
                                            : ReachOfMarkets(shock, group, state);
    }
  });
  for (size_t i = 0; i < groups.size(); ++i) {
    Append(std::move(groups[i].events), effect.events);
    const CashTerms& terms = standing.groups()[i].cash_terms.value();
    if (!filter.Admits(terms.dimensions)) continue;
    const size_t side = terms.reinsurance ? 1 : 0;
    effect.reach.any[side] |= groups[i].reached;
    if (groups[i].missed.empty()) continue;
    effect.reach.missed[side] = true;
    effect.reach.misses[groups[i].missed].push_back(terms.dimensions.group.text());
  }
  return effect;
}

void Apply(const Shock& shock, MadeEvents events, Date today, SupposedBook& book,
           EventList* shown) {
  if (shock.events == nullptr) {
    book.SendMade(events, shock.name);
    if (shown != nullptr)
      shown->Add(std::move_iterator(events.begin()), std::move_iterator(events.end()));
    return;
  }
  const uint64_t before = book.head().number;
  if (book.Send(*shock.events) == 0)
    RefuseShock(shock.name,
                "has only events that the book already has; give them ids of their own");
  for (const v1::Event& event : *shock.events) {
    if (event.has_estimates_updated()) RequireStanding(shock, event, book, before, today);
  }
  if (shown != nullptr) shown->MergeFrom(*shock.events);
}

}  // namespace accrete
