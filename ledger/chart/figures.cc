#include "ledger/chart/figures.h"

#include <algorithm>
#include <charconv>
#include <span>

namespace accrete::figures {
namespace {

constexpr std::string_view kNewPrefix = "new:";
constexpr std::string_view kClaimsPrefix = "claims:";
// In the order of their enums.
constexpr std::array<std::string_view, 5> kNewParts = {":acquisition", ":outflows", ":inflows",
                                                       ":risk_adjustment", ":csm"};
constexpr std::array<std::string_view, 4> kClaimsParts = {":paid", ":outstanding", ":discounted",
                                                          ":risk_adjustment"};
constexpr std::string_view kChangePrefix = "change:";
constexpr std::array<std::string_view, 5> kCauses = {
    "expected_cash:", "estimates:", "crediting:", "transfers:", "rates:"};
constexpr std::array<std::string_view, 2> kSorts = {"service:", "finance:"};
constexpr std::array<std::string_view, Change::kColumns> kChangeColumns = {
    "cash_flows:", "risk_adjustment:", "csm:", "loss_component:", "profit:", "oci:"};

// Takes one of `words` off the front, and returns which.
std::optional<size_t> TakeWord(std::string_view& rest, std::span<const std::string_view> words) {
  const auto word =
      std::ranges::find_if(words, [&](std::string_view one) { return rest.starts_with(one); });
  if (word == words.end()) return std::nullopt;
  rest.remove_prefix(word->size());
  return word - words.begin();
}

}  // namespace

std::string Change::Name() const {
  return std::string(kChangePrefix)
      .append(kCauses.at(static_cast<size_t>(cause)))
      .append(kSorts.at(financial ? 1 : 0))
      .append(kChangeColumns.at(static_cast<size_t>(column)))
      .append(reason);
}

std::optional<Change> Change::Named(std::string_view name) {
  if (!TakeWord(name, {&kChangePrefix, 1})) return std::nullopt;
  const std::optional<size_t> why = TakeWord(name, kCauses);
  const std::optional<size_t> sort = TakeWord(name, kSorts);
  const std::optional<size_t> part = TakeWord(name, kChangeColumns);
  if (!why || !sort || !part) return std::nullopt;
  return Change{static_cast<Cause>(*why), std::string(name), *sort == 1,
                static_cast<Column>(*part)};
}

std::string NewBusiness::Name() const {
  return std::string(kNewPrefix)
      .append(acquired ? "acquired" : "issued")
      .append(onerous ? "_onerous" : "")
      .append(kNewParts.at(static_cast<size_t>(part)));
}

bool NewBusiness::Names(std::string_view total) { return total.starts_with(kNewPrefix); }

std::string CsmRelease(int years) { return "csm_release:" + std::to_string(years); }

std::string Claims::Name() const {
  return std::string(kClaimsPrefix)
      .append(std::to_string(year))
      .append(kClaimsParts.at(static_cast<size_t>(part)));
}

std::optional<Claims> Claims::Named(std::string_view name) {
  if (!name.starts_with(kClaimsPrefix)) return std::nullopt;
  int year = 0;
  const char* rest = std::from_chars(name.begin() + kClaimsPrefix.size(), name.end(), year).ptr;
  const auto part = std::ranges::find(kClaimsParts, std::string_view(rest, name.end()));
  if (part == kClaimsParts.end()) return std::nullopt;
  return Claims{year, static_cast<Part>(part - kClaimsParts.begin())};
}

bool IsNewInRules2(std::string_view name) {
  return Change::Named(name) || name == kMitigated || std::ranges::count(kMaturities, name) > 0;
}

}  // namespace accrete::figures
