#include "projections/exports/gl_mapping.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

namespace accrete {
namespace {

constexpr size_t kMaxValueBytes = 200;
constexpr size_t kUnmappedShown = 50;

using Labels = std::array<std::pair<std::string_view, std::string_view>, 5>;

Labels LabelsOf(const Dimensions& dimensions, const Step& step) {
  return {{{"group", dimensions.group.text()},
           {"portfolio", dimensions.portfolio.text()},
           {"lot", dimensions.lot.text()},
           {"pool", dimensions.pool.text()},
           {"step", step.text()}}};
}

auto ConditionsOf(const Filter& match) {
  return std::ranges::count_if(LabelsOf(match.dimensions, match.step),
                               [](const auto& label) { return !label.second.empty(); });
}

std::string Filled(std::string value, const BalanceKey& key, const std::string& place) {
  const Labels labels = LabelsOf(key.dimensions, key.step);
  for (size_t open = 0; (open = value.find('{', open)) != std::string::npos;) {
    const size_t close = value.find('}', open);
    const auto* label = std::ranges::find(labels, value.substr(open + 1, close - open - 1),
                                          &Labels::value_type::first);
    if (close == std::string::npos || label == labels.end()) {
      throw BadInput(fmt::format(
          "{}: \"{}\" has no group, portfolio, lot, pool or step in its braces; check it", place,
          value));
    }
    value.replace(open, close + 1 - open, label->second);
    open += label->second.size();
  }
  return value;
}

void Check(const GlMapping::Rule& rule, size_t segments, size_t account) {
  const auto require = [&](bool holds, std::string_view mend) {
    if (!holds) throw BadInput(fmt::format("{}: {}", rule.place, mend));
  };
  require(!rule.match.account.empty(), "the account is missing; add it");
  require(rule.values.size() == segments, "give one value for each segment");
  require(!rule.values[account].empty(), "the general ledger's account is missing; add it");
  for (const std::string& value : rule.values) {
    require(
        value.size() <= kMaxValueBytes &&
            std::ranges::none_of(value, [](unsigned char c) { return c < ' '; }),
        "a value is too long, or holds a line break or a tab; keep it to 200 bytes on one line");
    Filled(value, {}, rule.place);
  }
}

}  // namespace

GlMapping::GlMapping(std::vector<std::string> segments, std::vector<Rule> rules)
    : segments_(std::move(segments)) {
  if (segments_.size() > kMaxSegments || rules.size() > kMaxRules) {
    throw BadInput(fmt::format("the mapping is too large; keep to {} segments and {} rules",
                               kMaxSegments, kMaxRules));
  }
  if (std::set(segments_.begin(), segments_.end()).size() < segments_.size())
    throw BadInput("the mapping has a segment twice; remove one");
  const size_t account = IndexOf("account");
  for (Rule& rule : rules) {
    Check(rule, segments_.size(), account);
    targets_.insert(rule.values);
    const Dimensions& of = rule.match.dimensions;
    rules_[{rule.match.account.text(), of.group.text() + of.lot.text()}].push_back(std::move(rule));
  }
}

size_t GlMapping::IndexOf(const std::string& segment) const {
  const auto found = std::ranges::find(segments_, segment);
  if (found == segments_.end())
    throw BadInput(fmt::format("the mapping has no segment {0}; add a column gl_{0}", segment));
  return static_cast<size_t>(found - segments_.begin());
}

const GlMapping::Rule* GlMapping::RuleFor(const BalanceKey& key) const {
  const std::string subject = key.dimensions.group.text() + key.dimensions.lot.text();
  for (std::string account = key.account.text();; account.erase(account.rfind(':'))) {
    std::vector<const Rule*> fitting;
    for (const std::string& name : std::set<std::string>{subject, ""}) {
      const auto found = rules_.find({account, name});
      if (found == rules_.end()) continue;
      for (const Rule& rule : found->second) {
        if (rule.match.Admits(key.dimensions) && rule.match.Admits(key.step))
          fitting.push_back(&rule);
      }
    }
    const auto best = std::ranges::max_element(
        fitting, {}, [](const Rule* rule) { return ConditionsOf(rule->match); });
    for (const Rule* rival : fitting) {
      if (ConditionsOf(rival->match) < ConditionsOf((*best)->match) ||
          rival->values == (*best)->values)
        continue;
      throw BadInput(fmt::format(
          "{} and {} both fit {} of \"{}\"; remove one, or add a rule with the conditions of both",
          (*best)->place, rival->place, key.account.text(), subject));
    }
    if (!fitting.empty()) return *best;
    if (account.find(':') == std::string::npos) return nullptr;
  }
}

std::map<GlAccount, Money> GlMapping::Apply(const std::map<BalanceKey, Money>& amounts) const {
  std::map<GlAccount, Money> sums;
  std::map<Account, std::string> unmapped;
  const size_t account = IndexOf("account");
  for (const auto& [key, amount] : amounts) {
    if (amount.zero()) continue;
    const Rule* rule = RuleFor(key);
    GlAccount target = rule != nullptr ? rule->values : GlAccount(segments_.size());
    for (std::string& value : target)
      value = rule != nullptr ? Filled(std::move(value), key, rule->place) : "";
    const std::string subject = key.dimensions.group.text() + key.dimensions.lot.text();
    if (target[account].empty()) unmapped.emplace(key.account, subject);
    sums[std::move(target)] += amount;
  }
  if (unmapped.empty()) return sums;
  std::string list;
  size_t shown = 0;
  for (const auto& [name, subject] : unmapped) {
    if (shown++ < kUnmappedShown)
      list +=
          fmt::format("\n  {}{}", name.text(), subject.empty() ? "" : " (as of " + subject + ")");
  }
  throw BadInput(
      fmt::format("the mapping leaves out {} of the accounts; add a rule for each, or for an "
                  "account above it:{}",
                  unmapped.size(), list));
}

bool GlMapping::LeadsTo(const std::vector<size_t>& indexes, const GlAccount& values) const {
  return std::ranges::any_of(targets_, [&](const GlAccount& target) {
    for (size_t i = 0; i < indexes.size(); ++i) {
      const std::string& pattern = target[indexes[i]];
      const size_t open = pattern.find('{');
      const bool fits = open == std::string::npos
                            ? values[i] == pattern
                            : values[i].starts_with(pattern.substr(0, open)) &&
                                  values[i].ends_with(pattern.substr(pattern.rfind('}') + 1));
      if (!fits) return false;
    }
    return true;
  });
}

}  // namespace accrete
