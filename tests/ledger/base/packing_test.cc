#include "ledger/base/packing.h"

#include <gmock/gmock.h>

namespace accrete {
namespace {

struct Listed {
  int count = 0;
  std::optional<std::string> text;

  static auto Fields(auto& self) { return std::tie(self.count, self.text); }
};

struct Forgetful {
  int count = 0;
  bool in_the_padding = false;

  static auto Fields(auto& self) { return std::tie(self.count); }
};

TEST(Packing, KnowsWhetherARecordListsEveryMember) {
  EXPECT_TRUE(ListsEveryMember<Listed>());
  EXPECT_FALSE(ListsEveryMember<Forgetful>());
}

TEST(Packing, GivesARecordBackOrReportsDamage) {
  const std::string bytes = Pack(Listed{-7, "seven"});
  EXPECT_EQ(Unpack<Listed>(bytes).count, -7);
  EXPECT_EQ(Unpack<Listed>(bytes).text, "seven");
  EXPECT_THROW(Unpack<Listed>(bytes.substr(0, bytes.size() - 1)), Damage);
}

}  // namespace
}  // namespace accrete
