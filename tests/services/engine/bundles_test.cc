#include "services/engine/bundles.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

namespace accrete {
namespace {

class Bundles : public testing::Test {
 protected:
  static Subject GroupAt(size_t place) {
    return {Subject::Kind::kGroup, fmt::format("g{:04}", place)};
  }
  Dependencies& Add(const std::string& pool = "", bool follows = false) {
    Dependencies& group = groups_.emplace_back(Dependencies{GroupAt(groups_.size())});
    if (!pool.empty()) group.pools = {PoolId(pool)};
    group.depends_on_pool = follows;
    return group;
  }
  [[nodiscard]] std::vector<Bundle> Made() const {
    std::vector<const Dependencies*> subjects;
    subjects.reserve(groups_.size());
    for (const Dependencies& group : groups_) subjects.push_back(&group);
    return BundlesOf(subjects);
  }

 private:
  std::vector<Dependencies> groups_;
};

TEST_F(Bundles, KeepTheMembersOfAFollowedPoolTogether) {
  Add("a");
  Add("b", true);
  Add("unfollowed");
  Add("a", true);
  Add();
  Add("c", true);
  Add("b", true);
  EXPECT_EQ(Made(), (std::vector<Bundle>{{0, 3}, {1, 6}, {5}, {2, 4}}));
}

TEST_F(Bundles, JoinPoolsThatAReinsurerOrAMovedGroupSpans) {
  Add();
  Add("a", true).reinsurers = {GroupAt(0)};
  Add("b", true).reinsurers = {GroupAt(99), GroupAt(0)};
  Add("c", true);
  Add("d", true);
  Add("c", true).pools.emplace_back("d");
  Add("b", true);
  EXPECT_EQ(Made(), (std::vector<Bundle>{{0, 1, 2, 6}, {3, 4, 5}}));
}

TEST_F(Bundles, StayShortWhereNothingIsTied) {
  EXPECT_THAT(Made(), testing::IsEmpty());
  for (int i = 0; i < 300; ++i) Add();
  using testing::SizeIs;
  EXPECT_THAT(Made(), testing::ElementsAre(SizeIs(128), SizeIs(128), SizeIs(44)));
}

}  // namespace
}  // namespace accrete
