#include "services/queries/selection.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "ledger/base/typed_text.h"
#include "services/engine/calculate.h"

namespace accrete {
namespace {

Filter WithoutMembers(const v1::Filter& filter) {
  for (const std::string* name : {&filter.group(), &filter.lot(), &filter.policy()}) {
    if (!name->empty()) CheckName("the filter", *name);
  }
  return {Account(filter.account()),
          {GroupId(filter.group()), PortfolioId(filter.portfolio()), LotId(filter.lot()),
           PoolId(filter.pool())},
          Step(filter.step())};
}

std::shared_ptr<const Filter::Members> MembersOf(const v1::Filter& filter,
                                                 const LazyRegister& all) {
  const auto has_labels = [&](const Dimensions& of) {
    return std::all_of(filter.labels().begin(), filter.labels().end(), [&](const auto& label) {
      return all->LabelOf(of, label.first) == label.second;
    });
  };
  for (const auto& [name, value] : filter.labels()) {
    CheckName("a label", name);
    CheckName("a label's value", value);
  }
  auto members = std::make_shared<Filter::Members>();
  for (const auto& [group, card] : all->groups()) {
    if (has_labels({group}) && (filter.cohort().empty() || filter.cohort() == all->CohortOf(group)))
      members->groups.insert(group);
  }
  for (const auto& [subject, labels] : all->labels()) {
    const LotId lot(subject.name);
    if (subject.kind == Subject::Kind::kLot && filter.cohort().empty() && has_labels({.lot = lot}))
      members->lots.insert(lot);
  }
  return members;
}

}  // namespace

const Register* LazyRegister::operator->() const {
  if (read_) return &*read_;
  RequireCurrentCaches(scope_.view(), scope_.book());
  return &read_.emplace(scope_.view(), scope_.book(), scope_.CommitFor(as_of_), as_of_);
}

Filter FilterOf(const v1::Filter& filter) {
  if (!filter.labels().empty() || !filter.cohort().empty() || !filter.policy().empty())
    throw BadInput("a mapping cannot go by policy, label or cohort; remove those");
  return WithoutMembers(filter);
}

Filter FilterOf(const v1::Filter& filter, const Scope& scope, Date as_of, Policies policies) {
  if (policies == Policies::kRefused && !filter.policy().empty())
    throw BadInput("only balances, entries and events go by policy; remove that filter");
  Filter parsed = WithoutMembers(filter);
  if (!filter.labels().empty() || !filter.cohort().empty())
    parsed.members = MembersOf(filter, {scope, as_of});
  return parsed;
}

SubjectFilter::SubjectFilter(const v1::Filter& filter, const Scope& scope, Date as_of,
                             Policies policies)
    : filter_(FilterOf(filter, scope, as_of, policies)), all_(scope, as_of) {
  if (!filter.account().empty() || !filter.step().empty() || !filter.pool().empty())
    throw BadInput("this list does not go by account, step or pool; remove those filters");
}

bool SubjectFilter::Admits(std::string_view group, std::string_view lot) const {
  Dimensions of{.group = GroupId(group), .lot = LotId(lot)};
  if (!filter_.dimensions.portfolio.empty() && all_->groups().contains(of.group))
    of.portfolio = all_->groups().at(of.group).portfolio;
  return filter_.Admits(of);
}

std::optional<bool> SubjectFilter::Admits(std::string_view subject) const {
  const std::string_view name = subject.substr(subject.find(' ') + 1);
  if (subject.starts_with("group ")) return Admits(name, "");
  return subject.starts_with("lot ") ? std::optional(Admits("", name)) : std::nullopt;
}

std::function<std::string(const Dimensions&)> SegmentsBy(const std::string& by,
                                                         const LazyRegister& all) {
  constexpr std::string_view kLabel = "label:";
  if (by == "portfolio") return [](const Dimensions& of) { return of.portfolio.text(); };
  if (by == "cohort") return [&all](const Dimensions& of) { return all->CohortOf(of.group); };
  if (!by.starts_with(kLabel) || by == kLabel) {
    throw BadInput(fmt::format(
        "statements cannot be split by \"{:.60}\"; use portfolio, cohort or label:NAME", by));
  }
  return [&all, name = by.substr(kLabel.size())](const Dimensions& of) {
    return all->LabelOf(of, name);
  };
}

void AddWithParents(const std::string& account, std::set<std::string>& names) {
  for (size_t end = 0; end != std::string::npos;)
    names.insert(account.substr(0, end = account.find(':', end + 1)));
}

std::optional<std::string> UnknownNameIn(const Filter& filter, const Scope& scope) {
  if (filter.members && filter.members->groups.empty() && filter.members->lots.empty())
    return "No group or lot has those labels or that cohort on that day; check their spelling";
  const Dimensions& of = filter.dimensions;
  const std::array<std::string_view, 6> kinds = {"account",   "step", "group",
                                                 "portfolio", "lot",  "pool"};
  const std::array wanted = {filter.account.text(), filter.step.text(), of.group.text(),
                             of.portfolio.text(),   of.lot.text(),      of.pool.text()};
  std::array<std::set<std::string>, 6> seen;
  scope.movements().Scan({}, of != Dimensions(),
                         [&](const BalanceKey& key, std::span<const Movement>) {
                           AddWithParents(key.account.text(), seen[0]);
                           seen[1].insert(key.step.text());
                           seen[2].insert(key.dimensions.group.text());
                           seen[3].insert(key.dimensions.portfolio.text());
                           seen[4].insert(key.dimensions.lot.text());
                           seen[5].insert(key.dimensions.pool.text());
                         });
  for (size_t i = 0; i < wanted.size(); ++i) {
    if (wanted[i].empty() || seen[i].contains(wanted[i])) continue;
    seen[i].erase("");
    return fmt::format("No entry has the {} \"{}\"{}; check its spelling", kinds[i], wanted[i],
                       DidYouMean(wanted[i], std::vector(seen[i].begin(), seen[i].end())));
  }
  return std::nullopt;
}

}  // namespace accrete
