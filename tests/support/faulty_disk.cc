#include "tests/support/faulty_disk.h"

#include <rocksdb/env.h>
#include <rocksdb/file_system.h>

#include <filesystem>
#include <map>
#include <mutex>
#include <optional>

namespace accrete {

using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;

class FaultyDisk::FileSystem final : public rocksdb::FileSystemWrapper {
 public:
  FileSystem() : FileSystemWrapper(rocksdb::FileSystem::Default()) {}

  [[nodiscard]] const char* Name() const override { return "FaultyDisk"; }

  IOStatus NewWritableFile(const std::string& name, const rocksdb::FileOptions& options,
                           std::unique_ptr<rocksdb::FSWritableFile>* file,
                           IODebugContext* debug) override {
    IOStatus status = target()->NewWritableFile(name, options, file, debug);
    if (!status.ok()) return status;
    const std::lock_guard lock(mutex);
    synced_bytes[Lasting(name)] = 0;
    *file = std::make_unique<File>(std::move(*file), *this, Lasting(name));
    return status;
  }

  IOStatus RenameFile(const std::string& from, const std::string& to, const IOOptions& options,
                      IODebugContext* debug) override {
    const std::lock_guard lock(mutex);
    synced_bytes.erase(Lasting(to));
    if (auto known = synced_bytes.extract(Lasting(from)))
      synced_bytes[Lasting(to)] = known.mapped();
    return target()->RenameFile(from, to, options, debug);
  }

  std::mutex mutex;
  std::map<std::string, uint64_t> synced_bytes;
  std::optional<int> operations_left;
  Fault fault = Fault::kBroken;
  int syncs = 0;

 private:
  // The paths that a writer uses end with it.
  static std::string Lasting(const std::string& name) {
    return std::filesystem::weakly_canonical(name);
  }

  class File final : public rocksdb::FSWritableFileOwnerWrapper {
   public:
    File(std::unique_ptr<FSWritableFile> file, FaultyDisk::FileSystem& disk, std::string name)
        : FSWritableFileOwnerWrapper(std::move(file)), disk_(disk), name_(std::move(name)) {}

    IOStatus Append(const rocksdb::Slice& data, const IOOptions& options,
                    IODebugContext* debug) override {
      const std::lock_guard lock(disk_.mutex);
      if (disk_.operations_left == 0) {
        target()->Append({data.data(), data.size() / 2}, options, debug).PermitUncheckedError();
      }
      if (Fails()) return Error();
      written_ += data.size();
      return target()->Append(data, options, debug);
    }
    IOStatus Append(const rocksdb::Slice& data, const IOOptions& options,
                    const rocksdb::DataVerificationInfo& /*unused*/,
                    IODebugContext* debug) override {
      return Append(data, options, debug);
    }
    IOStatus Sync(const IOOptions& /*unused*/, IODebugContext* /*unused*/) override {
      const std::lock_guard lock(disk_.mutex);
      if (Fails()) return Error();
      ++disk_.syncs;
      disk_.synced_bytes[name_] = written_;
      return IOStatus::OK();
    }
    IOStatus Fsync(const IOOptions& options, IODebugContext* debug) override {
      return Sync(options, debug);
    }

   private:
    bool Fails() { return disk_.operations_left && --*disk_.operations_left < 0; }
    [[nodiscard]] IOStatus Error() const {
      return disk_.fault == Fault::kFull ? IOStatus::NoSpace() : IOStatus::IOError("injected");
    }

    FaultyDisk::FileSystem& disk_;
    std::string name_;
    uint64_t written_ = 0;
  };
};

FaultyDisk::FaultyDisk()
    : files_(std::make_shared<FileSystem>()), env_(rocksdb::NewCompositeEnv(files_)) {}

FaultyDisk::~FaultyDisk() = default;

void FaultyDisk::FailAfter(int operations, Fault fault) {
  const std::lock_guard lock(files_->mutex);
  files_->operations_left = operations;
  files_->fault = fault;
}

void FaultyDisk::LosePower(Dice& dice) {
  for (const auto& [name, synced] : files_->synced_bytes) {
    if (!std::filesystem::exists(name)) continue;
    const auto unsynced = static_cast<int>(std::filesystem::file_size(name) - synced);
    const int kept = dice.OneIn(2) ? 0 : dice.Between(0, unsynced);
    std::filesystem::resize_file(name, synced + static_cast<uint64_t>(kept));
  }
}

int FaultyDisk::syncs() const {
  const std::lock_guard lock(files_->mutex);
  return files_->syncs;
}

}  // namespace accrete
