#include "services/engine/inputs.h"

#include <algorithm>
#include <map>
#include <utility>

#include "services/engine/cash_totals.h"
#include "services/events/content.h"

namespace accrete {
namespace {

struct Input {
  DatedRef dated;
  Restatable states;
  // A small event that lasts is kept here too, which spares a page of the log for each.
  std::string bytes;

  static auto Fields(auto& self) { return std::tie(self.dated, self.states, self.bytes); }
};

// By date, by any order that they state, and then by arrival.
std::vector<Input> InputsOf(const KnownBook& known, const Subject& subject, Date passed_by) {
  std::vector<Input> inputs;
  if (!known.is_head) {
    for (const DatedRef& dated : known.Under(subject)) inputs.push_back({dated});
    return inputs;
  }
  const Key prefix = KeyOf(Table::kInputs, known.book(), subject);
  known.view().Scan(prefix, Key(prefix).Day(passed_by.PlusDays(1)),
                    [&](std::string_view, std::string_view bytes) {
                      inputs.push_back(Unpack<Input>(bytes));
                      return true;
                    });
  std::ranges::sort(inputs, {}, [](const Input& input) {
    return std::tuple(input.dated.date, input.states.order, input.dated.event);
  });
  return inputs;
}

ParsedEvent ParseInput(const KnownBook& known, const Input& input) {
  if (input.bytes.empty()) return known.Parse(input.dated.event);
  return ParseEvent(WireEvent(input.bytes).Decoded(), known.terms.currency);
}

// Returns the events that stand in for those that it drops.
std::vector<EventRef> DropRestated(std::vector<Input>& inputs, Date date) {
  std::map<int, uint32_t> restated;
  std::vector<EventRef> standing;
  std::vector<Input> kept;
  std::ranges::reverse(inputs);
  for (Input& input : inputs) {
    if (const auto [topic, parts, order] = input.states; parts != 0 && input.dated.date <= date) {
      if ((parts & ~restated[topic]) == 0) continue;
      restated[topic] |= parts;
      standing.push_back(input.dated.event);
    }
    kept.push_back(std::move(input));
  }
  if (kept.size() == inputs.size()) standing.clear();
  std::ranges::reverse(kept);
  inputs = std::move(kept);
  return standing;
}

}  // namespace

ValidGroup ValidEventsOf(const KnownBook& known, const GroupId& group, LeftOut left_out,
                         const Treatment* treatment) {
  if (!known.is_head) left_out = {};
  std::vector<Input> inputs =
      InputsOf(known, {Subject::Kind::kGroup, group.text()}, left_out.passed_by);
  const std::vector<EventRef> standing = DropRestated(inputs, left_out.restated_by);
  GroupEvents events{.group = group};
  for (const Input& input : inputs) {
    if (input.dated.date <= known.through || input.states.parts == 0)
      AddTo<GroupEvent>(events, ParseInput(known, input), input.dated.event);
  }
  std::erase_if(events.reestimates,
                [&](const auto& change) { return change.date > known.through; });
  if (treatment != nullptr) treatment->ApplyTo(events);
  ValidGroup valid = Validate(std::move(events), known.market, known.terms.transition_date);
  // An event that is pending restates nothing.
  const auto stands_in = [&](const Pending& pending) {
    return std::ranges::count(standing, pending.event) > 0;
  };
  if (std::ranges::any_of(valid.pending, stands_in))
    return ValidEventsOf(known, group, {.passed_by = left_out.passed_by}, treatment);
  valid.loaded_after = std::max(left_out.restated_by, left_out.passed_by);
  return valid;
}

void IndexInput(Overlay& store, const BookId& book, const v1::Event& event,
                const EventTraits& traits, DatedRef dated, Date last_day, bool in_force) {
  constexpr size_t kMostBytesKept = 2048;
  const Key key = KeyOf(Table::kInputs, book, traits.subject)
                      .Day(traits.passes ? last_day : Date::Max())
                      .Ref(dated.event);
  if (!in_force) return store.Erase(key);
  const bool kept = traits.states.parts == 0 && event.ByteSizeLong() <= kMostBytesKept;
  store.Put(key, Pack(Input{dated, traits.states, kept ? Serialised(event) : ""}));
}

std::shared_ptr<const StoredGroup> LoadGroup(const KnownBook& known, const GroupId& group,
                                             LeftOut left_out, const Treatment* treatment) {
  if (!known.is_head) left_out = {};
  auto loaded = std::make_shared<StoredGroup>();
  loaded->valid = ValidEventsOf(known, group, left_out, treatment);
  CashByDay cash = CashOf(known, group, left_out.passed_by);
  loaded->worth_folding = cash.worth_folding;
  if (loaded->valid.terms() != nullptr)
    loaded->cash = CountedCash(loaded->valid, std::move(cash.days));
  return loaded;
}

PoolEvents LoadPoolEvents(const KnownBook& known, const PoolId& pool) {
  PoolEvents events;
  for (const Input& input : InputsOf(known, {Subject::Kind::kPool, pool.text()}, Date::Min()))
    AddTo<PoolEvent>(events, ParseInput(known, input), input.dated.event);
  return events;
}

}  // namespace accrete
