// One record of the balances: movements by dimensions, by account and step, and by day.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <string>
#include <vector>

#include "projections/balances.h"

namespace accrete {

class NodeWriter {
 public:
  void Add(const Dimensions& dimensions, const Entry& entry);
  void AddNode(std::string_view bytes);
  // Empty if nothing was added.
  [[nodiscard]] std::string Finish();

 private:
  using Line = std::pair<Account, Step>;
  struct Item {
    uint32_t line;
    Date date;
    Money amount;
  };
  struct Holder {
    Dimensions dimensions;
    std::vector<Item> items;
  };

  uint32_t NumberOf(const Line& line);
  std::vector<Item>& ItemsOf(const Dimensions& dimensions);

  absl::flat_hash_map<Line, uint32_t> line_numbers_;
  std::vector<Line> lines_;
  absl::flat_hash_map<Dimensions, uint32_t> holder_numbers_;
  std::vector<Holder> holders_;
};

void ReadNode(std::string_view bytes, const Filter& filter, const Movements::Visitor& visit);

// Also if its movements have come to nothing.
bool NodeHasStep(std::string_view bytes, const Step& step);

}  // namespace accrete
