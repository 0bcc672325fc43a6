#include "ledger/chart/figures.h"

#include <algorithm>
#include <charconv>

namespace accrete::figures {
namespace {

constexpr std::string_view kNewPrefix = "new:";
constexpr std::string_view kClaimsPrefix = "claims:";
// In the order of their enums.
constexpr std::array<std::string_view, 5> kNewParts = {":acquisition", ":outflows", ":inflows",
                                                       ":risk_adjustment", ":csm"};
constexpr std::array<std::string_view, 4> kClaimsParts = {":paid", ":outstanding", ":discounted",
                                                          ":risk_adjustment"};

}  // namespace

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

}  // namespace accrete::figures
