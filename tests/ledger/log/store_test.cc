#include "ledger/log/store.h"

#include <gmock/gmock.h>

#include "services/support/scratch.h"
#include "tests/support/places.h"

namespace accrete {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::ThrowsMessage;

void Put(Store& store, const std::string& key) {
  Overlay change;
  change.Put(key, key + std::string(200, 'v'));
  store.Write(change);
}

class StoreTest : public testing::Test {
 protected:
  // Without Close(), the writes stay in the write-ahead log, as after a crash.
  void Fill(bool close) const {
    Store store(path, Store::Mode::kWrite);
    for (const char* key : {"H1", "H2", "H3", "H4"}) Put(store, key);
    if (close) store.Close();
  }

  [[nodiscard]] fs::path Largest(const std::string& extension) const {
    fs::path largest;
    for (const fs::directory_entry& file : fs::directory_iterator(path / "db")) {
      if (file.path().extension() != extension) continue;
      if (largest.empty() || file.file_size() > fs::file_size(largest)) largest = file;
    }
    return largest;
  }

  static void Flip(const fs::path& file, size_t offset) {
    std::string bytes = ReadFile(file);
    bytes.at(offset) = static_cast<char>(~bytes.at(offset));
    WriteFile(file, bytes);
  }

  // Also after a first try, which must not have made the damage look like an earlier state.
  void ExpectReported() const {
    for (const Store::Mode mode :
         {Store::Mode::kRead, Store::Mode::kWrite, Store::Mode::kWrite, Store::Mode::kRead}) {
      EXPECT_THROW(static_cast<void>(Store(path, mode).Snapshot()->Get("H1")), Failure);
    }
  }

  ScratchDirectory scratch;
  fs::path path = scratch.path() / "store";
};

TEST_F(StoreTest, RecoversWritesThatWereNeverFlushed) {
  Fill(false);
  EXPECT_TRUE(Store(path, Store::Mode::kRead).Snapshot()->Get("H4"));
  EXPECT_TRUE(Store(path, Store::Mode::kWrite).Snapshot()->Get("H4"));
}

TEST_F(StoreTest, RefusesASecondWriterAndAllowsReaders) {
  using enum Store::Mode;
  Store first(path, kWrite);
  Put(first, "H1");
  EXPECT_THAT([&] { return Store(path, kWrite); },
              ThrowsMessage<Failure>(HasSubstr("another writer")));
  const Store reader(path, kRead);
  Put(first, "H2");
  EXPECT_TRUE(reader.Snapshot()->Get("H1"));
  EXPECT_FALSE(reader.Snapshot()->Get("H2"));
}

TEST_F(StoreTest, RefusesANewerFormat) {
  Fill(true);
  WriteFile(path / "FORMAT", "accrete store format 2\n");
  for (const Store::Mode mode : {Store::Mode::kRead, Store::Mode::kWrite}) {
    EXPECT_THAT([&] { return Store(path, mode); },
                ThrowsMessage<Failure>(HasSubstr("newer accrete")));
  }
}

TEST_F(StoreTest, LeavesAnotherDirectoryAlone) {
  WriteFile(scratch.path() / "notes.txt", "mine");
  EXPECT_THROW(Store(scratch.path(), Store::Mode::kWrite), BadInput);
  EXPECT_THROW(Store(path, Store::Mode::kRead), Failure);
  EXPECT_EQ(std::distance(fs::directory_iterator(scratch.path()), {}), 1);
}

TEST_F(StoreTest, ReportsDamageInTheMiddleOfTheWriteAheadLog) {
  Fill(false);
  Flip(Largest(".log"), 300);
  ExpectReported();
}

TEST_F(StoreTest, ReportsAWriteAheadLogThatLostItsEnd) {
  Fill(false);
  fs::resize_file(Largest(".log"), fs::file_size(Largest(".log")) - 10);
  ExpectReported();
}

TEST_F(StoreTest, ReportsAMissingWriteAheadLog) {
  Fill(false);
  fs::remove(Largest(".log"));
  ExpectReported();
}

TEST_F(StoreTest, ReportsADamagedTableFile) {
  Fill(true);
  Flip(Largest(".sst"), 20);
  ExpectReported();
}

TEST_F(StoreTest, ReportsAMissingTableFile) {
  Fill(true);
  fs::remove(Largest(".sst"));
  ExpectReported();
}

TEST_F(StoreTest, ReportsAManifestThatLostItsEnd) {
  Fill(true);
  const fs::path manifest = path / "db" / Split(ReadFile(path / "db/CURRENT")).front();
  fs::resize_file(manifest, fs::file_size(manifest) - 100);
  ExpectReported();
}

TEST_F(StoreTest, ReportsTheLossOfEitherSmallFile) {
  Fill(true);
  for (const char* name : {"ACKNOWLEDGED", "FORMAT"}) {
    const std::string text = ReadFile(path / name);
    WriteFile(path / name, "");
    ExpectReported();
    fs::remove(path / name);
    ExpectReported();
    WriteFile(path / name, text);
  }
  EXPECT_TRUE(Store(path, Store::Mode::kRead).Snapshot()->Get("H4"));
}

TEST_F(StoreTest, ReportsAMissingDatabase) {
  Fill(true);
  fs::remove_all(path / "db");
  ExpectReported();
}

}  // namespace
}  // namespace accrete
