#include <numeric>

#include "ledger/base/parallel.h"

#include <gmock/gmock.h>

#include "ledger/base/error.h"

namespace accrete {
namespace {

TEST(Parallel, APipelineTakesItsItemsInOrderUpToTheFirstThatFails) {
  std::vector<int> slots(3);
  std::vector<int> taken;
  int next = 0;
  const Pipeline pipeline{.slots = slots.size(),
                          .read = [&](size_t slot) { return (slots[slot] = next++) < 1000; },
                          .work =
                              [&](size_t slot) {
                                if (slots[slot] >= 300) throw BadInput(std::to_string(slots[slot]));
                              },
                          .take = [&](size_t slot) { taken.push_back(slots[slot]); }};
  EXPECT_THAT([&] { pipeline.Run(); }, testing::ThrowsMessage<BadInput>(testing::StrEq("300")));
  std::vector<int> expected(300);
  std::iota(expected.begin(), expected.end(), 0);
  EXPECT_EQ(taken, expected);
}

TEST(Parallel, ThrowsWhatRunningInOrderWouldThrowFirst) {
  const auto fail_from_300 = [](size_t i) {
    if (i >= 300) throw BadInput(std::to_string(i));
  };
  EXPECT_THAT([&] { InParallel(1000, fail_from_300); },
              testing::ThrowsMessage<BadInput>(testing::StrEq("300")));
}

}  // namespace
}  // namespace accrete
