// A disk for RocksDB that can fail, and can forget what was not synced.
#pragma once

#include <memory>

#include "tests/support/random_book.h"

namespace rocksdb {
class Env;
}  // namespace rocksdb

namespace accrete {

class FaultyDisk {
 public:
  enum class Fault { kFull, kBroken };

  FaultyDisk();
  ~FaultyDisk();

  [[nodiscard]] rocksdb::Env* env() const { return env_.get(); }

  // After this many more writes and syncs, all fail. The first write to fail is half done.
  void FailAfter(int operations, Fault fault);
  // Cuts each file back to somewhere between what was synced and its end. No store may be open.
  void LosePower(Dice& dice);
  [[nodiscard]] int syncs() const;

 private:
  class FileSystem;
  std::shared_ptr<FileSystem> files_;
  std::unique_ptr<rocksdb::Env> env_;
};

}  // namespace accrete
