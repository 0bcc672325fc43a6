#include "calculators/math/shared_factors.h"

#include <algorithm>
#include <array>

namespace accrete {
namespace {

struct FactorTable {
  Curve curve;
  double now = 0;
  std::vector<double> times;
  std::vector<double> factors;

  [[nodiscard]] bool Serves(const Curve& other, double at, std::span<const Flow> flows) const {
    return now == at && flows.size() <= times.size() && curve == other &&
           std::ranges::equal(flows, std::span(times).first(flows.size()), {}, &Flow::time);
  }
};

}  // namespace

std::shared_ptr<const std::vector<double>> SharedFactors(const Curve& curve, double now,
                                                         std::span<const Flow> flows) {
  // The latest comes first.
  thread_local std::array<std::shared_ptr<const FactorTable>, 16> recent;
  auto* found = std::ranges::find_if(
      recent, [&](const auto& table) { return table && table->Serves(curve, now, flows); });
  if (found == recent.end()) {
    std::vector<double> times(flows.size());
    std::ranges::transform(flows, times.begin(), &Flow::time);
    *--found = std::make_shared<const FactorTable>(
        FactorTable{curve, now, std::move(times), curve.Factors(now, flows)});
  }
  std::rotate(recent.begin(), found, found + 1);
  return {recent.front(), &recent.front()->factors};
}

}  // namespace accrete
