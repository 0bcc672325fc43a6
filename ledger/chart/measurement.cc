#include "ledger/chart/measurement.h"

#include <algorithm>

namespace accrete {

Money& FigureNamed(std::vector<Figure>& figures, std::string_view name) {
  const auto found = std::ranges::find(figures, name, &Figure::name);
  return found != figures.end() ? found->amount
                                : figures.emplace_back(Figure{std::string(name)}).amount;
}

}  // namespace accrete
