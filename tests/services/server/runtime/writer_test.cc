#include "services/server/runtime/writer.h"

#include <gmock/gmock.h>

#include <atomic>
#include <future>
#include <latch>

#include "services/support/scratch.h"
#include "tests/support/eventually.h"
#include "tests/support/faulty_disk.h"

namespace accrete {
namespace {

class WriterTest : public testing::Test {
 protected:
  // Keeps the writing thread busy, as a long close would, until `release` is counted down.
  void Occupy() {
    jobs.push_back(std::async(std::launch::async, [this] {
      writer.Run({[this](Overlay& store_now) {
        store_now.Put("Hslow", "");
        busy.count_down();
        release.wait();
      }});
    }));
    busy.wait();
  }

  // Returns once the job is in the queue, which is when it is first asked whether to give up.
  void Enqueue(Writer::Job job) {
    const auto queued = std::make_shared<std::atomic<bool>>();
    job.given_up = [queued] { return !(*queued = true); };
    jobs.push_back(std::async(std::launch::async, [this, job] { writer.Run(job); }));
    ASSERT_TRUE(Eventually([&] { return queued->load(); }));
  }

  static Writer::Job Putting(const std::string& key) {
    return {[key](Overlay& overlay) { overlay.Put(key, ""); }};
  }

  ScratchDirectory scratch;
  FaultyDisk disk;
  Store store{scratch.path(), Store::Mode::kWrite, disk.env()};
  Metrics metrics{store};
  Shutdown shutdown;
  Writer writer{store, metrics, shutdown};
  std::latch busy{1};
  std::latch release{1};
  std::vector<std::future<void>> jobs;
};

TEST_F(WriterTest, WaitingJobsShareOneSyncAndOneThatFailsSparesTheOthers) {
  Occupy();
  const int before = disk.syncs();
  for (int i = 0; i < 10; ++i) Enqueue(Putting("H" + std::to_string(i)));
  Enqueue({[](Overlay& overlay) {
    overlay.Put("Hbad", "");
    throw BadInput("refused");
  }});
  release.count_down();
  EXPECT_THROW(jobs.back().get(), BadInput);
  jobs.pop_back();
  for (std::future<void>& job : jobs) job.get();
  EXPECT_EQ(disk.syncs() - before, 2);
  EXPECT_TRUE(writer.Snapshot()->Get("H9"));
  EXPECT_FALSE(writer.Snapshot()->Get("Hbad"));
}

TEST_F(WriterTest, ReadersGoOnDuringALongJobAndSeeNoneOfIt) {
  writer.Run(Putting("Hearlier"));
  Occupy();
  EXPECT_TRUE(writer.Snapshot()->Get("Hearlier"));
  EXPECT_FALSE(writer.Snapshot()->Get("Hslow"));
  release.count_down();
}

TEST_F(WriterTest, AFullQueueRefusesAtOnceAndAJobThatIsGivenUpNeverRuns) {
  Occupy();
  Writer::Job abandoned = Putting("Habandoned");
  abandoned.given_up = [] { return true; };
  EXPECT_THROW(writer.Run(abandoned), Abandoned);
  Enqueue({.change = [](Overlay&) {}, .bytes = Writer::kMaxQueuedBytes});
  EXPECT_THROW(writer.Run({.change = [](Overlay&) {}, .bytes = 1, .waits_for_room = false}), Busy);
  release.count_down();
  writer.Run(Putting("Hlater"));
  EXPECT_FALSE(writer.Snapshot()->Get("Habandoned"));
}

TEST_F(WriterTest, AFailedSyncAcknowledgesNothingAndStopsTheService) {
  disk.FailAfter(1, FaultyDisk::Fault::kBroken);
  EXPECT_THROW(writer.Run(Putting("H1")), Failure);
  EXPECT_TRUE(shutdown.failure());
  EXPECT_FALSE(writer.Snapshot()->Get("H1"));
}

}  // namespace
}  // namespace accrete
