#include "ledger/log/store.h"

#include <gmock/gmock.h>
#include <rocksdb/db.h>

#include "ledger/log/key.h"
#include "ledger/log/rocks.h"
#include "services/support/scratch.h"
#include "tests/support/events.h"
#include "tests/support/places.h"
#include "tests/support/test_book.h"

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

TEST_F(StoreTest, AWriterWhoseStoreIsReplacedTouchesNeitherThatNorTheOneInItsPlace) {
  const fs::path aside = scratch.path() / "aside";
  Store writer(path, Store::Mode::kWrite);
  for (const char* key : {"H8", "H9"}) Put(writer, key);
  fs::rename(path, aside);
  Fill(true);
  // It flushes and merges, as RocksDB may do at any time.
  writer.Settle();
  EXPECT_THAT([&] { Put(writer, "H10"); }, ThrowsMessage<Failure>(HasSubstr("was moved")));
  writer.Close();
  EXPECT_TRUE(Store(path, Store::Mode::kRead).Snapshot()->Get("H4"));
  EXPECT_FALSE(Store(path, Store::Mode::kRead).Snapshot()->Get("H9"));
  EXPECT_TRUE(Store(aside, Store::Mode::kRead).Snapshot()->Get("H9"));
}

TEST_F(StoreTest, AWriterAcknowledgesNothingOnceAnyOfItsFilesIsGone) {
  for (const std::string name : {"", "db", "db/CURRENT", "FORMAT", "ACKNOWLEDGED", "log"}) {
    fs::remove_all(path);
    Store writer(path, Store::Mode::kWrite);
    for (const char* key : {"H1", "H2"}) Put(writer, key);
    fs::remove_all(name == "log" ? Largest(".log") : path / name);
    EXPECT_THAT([&] { Put(writer, "H3"); }, ThrowsMessage<Failure>(HasSubstr("removed"))) << name;
  }
}

TEST_F(StoreTest, ReportsAnEarlierCopyLaidOverACrashedStore) {
  const fs::path copy = scratch.path() / "copy";
  Fill(true);
  fs::copy(path, copy, fs::copy_options::recursive);
  for (const bool close : {true, false}) {
    Store store(path, Store::Mode::kWrite);
    Put(store, close ? "H6" : "H7");
    if (close) store.Close();
  }
  fs::copy(copy, path, fs::copy_options::recursive | fs::copy_options::overwrite_existing);
  ExpectReported();
}

TEST_F(StoreTest, ReportsAGapInAStoreThatHasNoChainOfWrites) {
  TestBook book({ev::Open()});
  for (const char* id : {"a", "b"}) book.Send({ev::Premium(id, "2021-01-01", "1")});
  Store(path, Store::Mode::kBulk).Close();
  const auto write_as_the_first_release = [&](const Overlay& changes) {
    std::vector<rocksdb::ColumnFamilyHandle*> handles;
    rocksdb::DB* opened = nullptr;
    ASSERT_TRUE(rocksdb::DB::Open({}, path / "db", DescribeFamilies(), &handles, &opened).ok());
    const std::unique_ptr<rocksdb::DB> db(opened);
    rocksdb::WriteBatch batch = BatchOf(changes, {handles[0], handles[1], handles[2]});
    EXPECT_TRUE(db->Write({}, &batch).ok());
    for (auto* handle : handles) EXPECT_TRUE(db->DestroyColumnFamilyHandle(handle).ok());
  };
  write_as_the_first_release(book.store());
  EXPECT_NO_THROW(Store(path, Store::Mode::kRead));
  Overlay gap(&book.store());
  gap.Erase(Key(Table::kHeaders, BookId("demo")).NumberDescending(2));
  write_as_the_first_release(gap);
  EXPECT_THAT([&] { return Store(path, Store::Mode::kWrite); },
              ThrowsMessage<Damage>(HasSubstr("book demo, commit 2: it is missing")));
}

}  // namespace
}  // namespace accrete
