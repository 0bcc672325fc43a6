// A store on disk. docs/storage.md describes its files.
#pragma once

#include <filesystem>
#include <memory>

#include "ledger/log/commit_time.h"
#include "ledger/log/view.h"

namespace rocksdb {
class Env;
}  // namespace rocksdb

namespace accrete {

// A store has one writer and any number of readers, in any processes. All methods throw Failure.
// Snapshots may be taken and read on any thread; writes must come one at a time.
class Store {
 public:
  static constexpr int kFormatVersion = 1;

  enum class Mode {
    // Sees the store as it is when opened, also beside a live writer. Changes no file.
    kRead,
    // Creates the store if the directory is missing or empty.
    kWrite,
    // As kWrite, but nothing is durable before Close(). For copies that are built and then checked.
    kBulk,
  };

  // `env` replaces the file system, for tests of faults.
  Store(const std::filesystem::path& directory, Mode mode, rocksdb::Env* env = nullptr);
  ~Store();
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;

  static bool Exists(const std::filesystem::path& directory);
  static bool HasWriter(const std::filesystem::path& directory);

  // Whether opening it created it.
  [[nodiscard]] bool created() const;
  // For a writer, between writes. Throws Failure if the store was moved, removed or overwritten.
  void RequireInPlace() const;
  // A writer holds one from before a commit takes its time until that is written.
  [[nodiscard]] TimeClaim ClaimTime() const;
  [[nodiscard]] bool IsTimeClaimed(int64_t time_micros) const;

  // The snapshot must not outlive the store.
  [[nodiscard]] std::unique_ptr<View> Snapshot() const;

  // Gives, piece by piece, the files of a store that has all that this writer has written so far.
  // Any thread may call it, and writing goes on meanwhile.
  using FileVisitor = std::function<void(const std::string& name, std::string_view piece)>;
  void CopyFiles(const FileVisitor& visit) const;

  // Stores all of the changes or none, and returns once they are synced. After a failure it is
  // unknown which, so every later write is refused until the store is opened again.
  void Write(const Overlay& overlay);
  // The same for a write before closing. It goes straight to table files, and so is written once.
  void WriteLast(const Overlay& overlay);

  // Finishes the merging of table files that is due. Closing gives that up, so without this a
  // series of short runs would begin the same merge again and again.
  void Settle();
  // Moves recent writes into table files, so that readers have nothing to recover.
  void Close();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace accrete
