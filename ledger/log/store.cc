#include "ledger/log/store.h"

#include <fmt/core.h>
#include <rocksdb/db.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <thread>
#include <utility>

#include "ledger/log/live_files.h"
#include "ledger/log/rocks.h"
#include "ledger/log/store_files.h"
#include "ledger/log/write_chain.h"

namespace accrete {
namespace {

class Silence final : public rocksdb::Logger {
 public:
  using rocksdb::Logger::Logv;
  void Logv(const char* /*format*/, va_list /*arguments*/) override {}
};

}  // namespace

class Store::Impl {
 public:
  Impl(const std::string& directory, Mode mode, rocksdb::Env& env)
      : directory_(directory), mode_(mode), files_(env, directory) {
    options_.env = &env;
    options_.info_log = std::make_shared<Silence>();
    // The default would open at an earlier state after damage in the middle of the log.
    options_.wal_recovery_mode = rocksdb::WALRecoveryMode::kTolerateCorruptedTailRecords;
    options_.atomic_flush = true;
    options_.max_open_files = -1;
    // A command waits for its merges, so they should not leave a core idle.
    options_.max_background_jobs = 4;
    options_.max_subcompactions = 2;
    options_.db_host_id.clear();
    options_.max_bgerror_resume_count = 0;
    options_.max_total_wal_size = size_t{128} << 20U;
    options_.max_file_opening_threads = 1;
    options_.allow_fallocate = false;
    options_.stats_dump_period_sec = 0;
    options_.stats_persist_period_sec = 0;
  }
  ~Impl() { Release(); }
  Impl(const Impl&) = delete;
  Impl& operator=(const Impl&) = delete;

  void Open() {
    created_ = mode_ != Mode::kRead && files_.CreateIfMissing();
    files_.CheckFormat();
    if (mode_ != Mode::kRead && !files_.Hold()) RefuseSecondWriter();
    const std::optional<uint64_t> acknowledged = files_.Acknowledged();
    // A writer's recovery would discard a damaged end of the log, so a reader looks first. A crash
    // during creation can leave a store that has no database yet, or half of an empty one.
    if (files_.HasDatabase() && (acknowledged || HasAllFamilies())) OpenToRead();
    if (acknowledged && (!db_ || db_->GetLatestSequenceNumber() < *acknowledged)) {
      throw Damage(
          directory_ +
          " is damaged: writes that were acknowledged are missing; restore it from a backup");
    }
    if (!acknowledged && db_ && db_->GetLatestSequenceNumber() > 0 && !files_.Acknowledged()) {
      throw Damage(directory_ +
                   "/ACKNOWLEDGED is missing or garbled, so lost writes would not show; restore "
                   "the store from a backup, or see docs/storage.md");
    }
    if (db_) chain_.Read(*db_, directory_);
    if (mode_ != Mode::kRead) {
      Release();
      OpenToWrite();
    }
    if (mode_ == Mode::kWrite && !chain_.started()) StartChain();
  }

  [[nodiscard]] bool created() const { return created_; }
  [[nodiscard]] const std::string& path() const { return files_.path(); }

  void RequireInPlace() const {
    std::unique_ptr<rocksdb::LogFile> log;
    if (files_.AreInPlace() && db_->GetCurrentWalFile(&log).ok()) return;
    throw Failure(directory_ +
                  " was moved, removed or overwritten while it was being written, so it takes no "
                  "more; what was acknowledged is in the directory that had this name before");
  }

  [[nodiscard]] std::unique_ptr<View> Snapshot() const {
    if (!db_) return std::make_unique<Overlay>();
    return ViewOf(*db_, families_, mode_ == Mode::kRead ? nullptr : db_->GetSnapshot());
  }

  void CopyFiles(const FileVisitor& visit) const {
    if (mode_ != Mode::kWrite || !db_) throw std::logic_error("the store is not open for writing");
    CopyLiveFiles(*db_, visit);
  }

  void Write(const Overlay& overlay, bool to_tables) {
    if (mode_ == Mode::kRead || !db_) throw std::logic_error("the store is not open for writing");
    if (failed_) throw Failure("an earlier write to " + directory_ + " failed; open it again");
    if (overlay.changes().empty()) return;
    rocksdb::WriteBatch batch = BatchOf(overlay, families_);
    rocksdb::WriteOptions options;
    options.sync = mode_ == Mode::kWrite && !to_tables;
    options.disableWAL = !options.sync;
    options.memtable_insert_hint_per_batch = true;
    failed_ = true;
    RequireInPlace();
    chain_.Extend(batch);
    Check(db_->Write(options, &batch), "write to " + directory_);
    if (to_tables) Flush();
    RequireInPlace();
    if (options.sync || to_tables) files_.Acknowledge(db_->GetLatestSequenceNumber());
    failed_ = false;
  }

  void Settle() {
    Flush();
    // A merge that is due takes a moment to start, and one that is said to be due may never.
    constexpr int kIdleLooks = 3;
    const auto any = [&](const std::string& property) {
      uint64_t count = 0;
      return db_->GetAggregatedIntProperty(property, &count) && count > 0;
    };
    using Properties = rocksdb::DB::Properties;
    for (int idle = 0; idle < kIdleLooks;) {
      const bool running = any(Properties::kNumRunningCompactions);
      if (!running && !any(Properties::kCompactionPending)) return;
      idle = running ? 0 : idle + 1;
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
  }

  void Close() {
    if (db_ && mode_ != Mode::kRead && !failed_) {
      RequireInPlace();
      Flush();
      files_.Acknowledge(db_->GetLatestSequenceNumber());
      files_.Sync();
    }
    Release();
  }

 private:
  // All families together, or none.
  void Flush() {
    Check(db_->Flush({}, {families_.begin(), families_.end()}), "write to " + directory_);
  }

  void StartChain() {
    rocksdb::WriteBatch batch;
    chain_.Extend(batch);
    Check(db_->Write({}, &batch), "write to " + directory_);
    Flush();
  }

  [[noreturn]] void RefuseSecondWriter() const {
    throw Failure(directory_ +
                  " has another writer; wait until it ends, or send the events to its server");
  }

  void OpenToWrite() {
    files_.HoldDatabase();
    options_.create_if_missing = true;
    options_.create_missing_column_families = true;
    std::vector<rocksdb::ColumnFamilyHandle*> handles;
    rocksdb::DB* db = nullptr;
    const rocksdb::Status status =
        rocksdb::DB::Open(options_, files_.database(), DescribeFamilies(), &handles, &db);
    if (status.IsIOError() && status.ToString().find("/LOCK") != std::string::npos &&
        status.ToString().find("lock ") != std::string::npos)
      RefuseSecondWriter();
    Check(status, "open " + directory_);
    Adopt(db, handles);
    files_.Acknowledge(db_->GetLatestSequenceNumber());
  }

  // A secondary instance would show an earlier state if a table file were missing, so this opens
  // read-only. That is sound beside a writer if no file comes or goes meanwhile, which is checked,
  // and if all table files are then held open, which max_open_files sees to.
  void OpenToRead() {
    constexpr int kAttempts = 100;
    for (int attempt = 0; attempt < kAttempts; ++attempt) {
      const std::string before = ManifestMark();
      std::vector<rocksdb::ColumnFamilyHandle*> handles;
      rocksdb::DB* db = nullptr;
      const rocksdb::Status status = rocksdb::DB::OpenForReadOnly(
          options_, files_.database(), DescribeFamilies(), &handles, &db);
      if (status.ok()) Adopt(db, handles);
      if (ManifestMark() == before) {
        Check(status, "open " + directory_);
        return;
      }
      Release();
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    throw Failure(directory_ + " changes too fast to be opened; ask its server with --server");
  }

  // The names of the files that hold data, and the sizes of the manifests.
  [[nodiscard]] std::string ManifestMark() const {
    std::vector<rocksdb::Env::FileAttributes> files;
    Check(options_.env->GetChildrenFileAttributes(files_.database(), &files), "list " + directory_);
    std::ranges::sort(files, {}, &rocksdb::Env::FileAttributes::name);
    std::string mark;
    for (const auto& file : files) {
      mark +=
          fmt::format("{}:{};", file.name, file.name.starts_with("MANIFEST") ? file.size_bytes : 0);
    }
    return mark;
  }

  [[nodiscard]] bool HasAllFamilies() const {
    std::vector<std::string> names;
    Check(rocksdb::DB::ListColumnFamilies(options_, files_.database(), &names),
          "open " + directory_);
    return names.size() >= families_.size();
  }

  void Adopt(rocksdb::DB* db, const std::vector<rocksdb::ColumnFamilyHandle*>& handles) {
    db_.reset(db);
    std::ranges::copy(handles, families_.begin());
  }

  void Release() {
    if (!db_) return;
    for (auto* family : families_) db_->DestroyColumnFamilyHandle(family).PermitUncheckedError();
    db_.reset();
  }

  std::string directory_;
  Mode mode_;
  StoreFiles files_;
  rocksdb::DBOptions options_;
  std::unique_ptr<rocksdb::DB> db_;
  Families families_{};
  WriteChain chain_;
  bool created_ = false;
  bool failed_ = false;
};

Store::Store(const std::filesystem::path& directory, Mode mode, rocksdb::Env* env)
    : impl_(std::make_unique<Impl>(directory, mode,
                                   env != nullptr ? *env : *rocksdb::Env::Default())) {
  impl_->Open();
}

Store::~Store() = default;

bool Store::Exists(const std::filesystem::path& directory) {
  return std::filesystem::exists(directory / "FORMAT");
}

// RocksDB's own lock is asked, which every version of the program takes.
bool Store::HasWriter(const std::filesystem::path& directory) {
  const Descriptor file(directory / "db" / "LOCK", O_RDONLY);
  struct flock whole = {.l_type = F_RDLCK, .l_whence = SEEK_SET};
  return file && fcntl(file.number(), F_OFD_GETLK, &whole) == 0 && whole.l_type != F_UNLCK;
}

bool Store::created() const { return impl_->created(); }
void Store::RequireInPlace() const { impl_->RequireInPlace(); }
TimeClaim Store::ClaimTime() const { return TimeClaim(impl_->path()); }
bool Store::IsTimeClaimed(int64_t time_micros) const {
  return accrete::IsTimeClaimed(impl_->path(), time_micros);
}

std::unique_ptr<View> Store::Snapshot() const { return impl_->Snapshot(); }
void Store::CopyFiles(const FileVisitor& visit) const { impl_->CopyFiles(visit); }
void Store::Write(const Overlay& overlay) { impl_->Write(overlay, false); }
void Store::WriteLast(const Overlay& overlay) { impl_->Write(overlay, true); }
void Store::Settle() { impl_->Settle(); }
void Store::Close() { impl_->Close(); }

}  // namespace accrete
