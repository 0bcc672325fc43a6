#include "ledger/base/parallel.h"

#include <gmock/gmock.h>

#include "ledger/base/error.h"

namespace accrete {
namespace {

TEST(Parallel, ThrowsWhatRunningInOrderWouldThrowFirst) {
  const auto fail_from_300 = [](size_t i) {
    if (i >= 300) throw BadInput(std::to_string(i));
  };
  EXPECT_THAT([&] { InParallel(1000, fail_from_300); },
              testing::ThrowsMessage<BadInput>(testing::StrEq("300")));
}

}  // namespace
}  // namespace accrete
