#include "ledger/log/store_files.h"

#include <fmt/core.h>

#include <charconv>
#include <filesystem>
#include <vector>

#include "ledger/base/error.h"

namespace accrete {
namespace {

constexpr std::string_view kFormatPrefix = "accrete store format ";

std::string FormatText() { return fmt::format("{}{}\n", kFormatPrefix, Store::kFormatVersion); }

// Written twice, so that a torn write shows.
std::string SequenceText(uint64_t sequence) { return fmt::format("{0:020} {0:020}\n", sequence); }

uint64_t LeadingNumber(std::string_view text) {
  uint64_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

void SyncDirectory(rocksdb::Env& env, const std::string& path) {
  std::unique_ptr<rocksdb::Directory> directory;
  Check(env.NewDirectory(path, &directory), "open " + path);
  Check(directory->Fsync(), "sync " + path);
}

void CreateDirectories(rocksdb::Env& env, const std::filesystem::path& path) {
  if (env.FileExists(path).ok()) return;
  CreateDirectories(env, path.parent_path());
  Check(env.CreateDirIfMissing(path), "create " + path.string());
  SyncDirectory(env, path.parent_path());
}

}  // namespace

void Check(const rocksdb::Status& status, const std::string& doing) {
  if (status.ok()) return;
  const std::string what = HeldDirectory::WithNames(doing);
  const std::string why = HeldDirectory::WithNames(status.ToString());
  const bool lacks_descriptors = why.find("Too many open files") != std::string::npos;
  if (status.IsCorruption() && !lacks_descriptors) {
    throw Damage(
        fmt::format("cannot {}: the store is damaged ({}); restore it from a backup", what, why));
  }
  throw Failure(fmt::format("cannot {}: {}{}", what, why,
                            lacks_descriptors ? "; raise the hard limit, `ulimit -Hn`" : ""));
}

bool StoreFiles::CreateIfMissing() {
  if (env_.FileExists(directory_ + "/FORMAT").ok() || HasDatabase()) return false;
  if (std::error_code ignored; std::filesystem::is_regular_file(directory_, ignored))
    throw BadInput(directory_ + " is a file, and a store is a directory; check --store");
  CreateDirectories(env_, std::filesystem::absolute(directory_));
  std::vector<std::string> names;
  Check(env_.GetChildren(directory_, &names), "list " + directory_);
  std::erase(names, "FORMAT.new");
  std::erase(names, "lost+found");
  if (!names.empty()) {
    throw BadInput(
        fmt::format("{} is neither a store nor empty; choose another directory", directory_));
  }
  WriteDurably("FORMAT", FormatText());
  return true;
}

bool StoreFiles::Hold() { return held_.emplace(directory_).TakeExclusively(); }

void StoreFiles::HoldDatabase() {
  const std::string name = database();
  Check(env_.CreateDirIfMissing(name), "create " + name);
  held_database_.emplace(name);
}

bool StoreFiles::AreInPlace() const {
  return held_->IsInPlace() && held_database_->IsInPlace() && HasDatabase() &&
         env_.FileExists(path() + "/FORMAT").ok() && Acknowledged() == sequence_;
}

void StoreFiles::CheckFormat() const {
  const std::string path = directory_ + "/FORMAT";
  if (env_.FileExists(path).IsNotFound()) {
    if (HasDatabase()) throw Damage(path + " is missing; restore the store from a backup");
    throw Failure(fmt::format("there is no store at {}; `accrete ingest` creates one", directory_));
  }
  std::string text;
  Check(rocksdb::ReadFileToString(&env_, path, &text), "read " + path);
  const uint64_t version =
      text.starts_with(kFormatPrefix) ? LeadingNumber(text.substr(kFormatPrefix.size())) : 0;
  if (version == 0) throw Damage(path + " names no format; restore the store from a backup");
  if (version > Store::kFormatVersion) {
    throw Failure(
        fmt::format("{} has format {}, and this program reads up to {}; use a newer accrete",
                    directory_, version, Store::kFormatVersion));
  }
}

std::optional<uint64_t> StoreFiles::Acknowledged() const {
  const std::string path = this->path() + "/ACKNOWLEDGED";
  if (env_.FileExists(path).IsNotFound()) return std::nullopt;
  // A read can cross a live writer's update.
  for (int attempt = 0; attempt < 5; ++attempt) {
    std::string text;
    Check(rocksdb::ReadFileToString(&env_, path, &text), "read " + path);
    if (text == SequenceText(LeadingNumber(text))) return LeadingNumber(text);
  }
  return std::nullopt;
}

void StoreFiles::Acknowledge(uint64_t sequence) {
  const std::string path = this->path() + "/ACKNOWLEDGED";
  if (!acknowledged_) {
    WriteDurably("ACKNOWLEDGED", SequenceText(sequence));
    Check(env_.NewRandomRWFile(path, &acknowledged_, {}), "open " + path);
  }
  Check(acknowledged_->Write(0, SequenceText(sequence)), "write " + path);
  sequence_ = sequence;
}

void StoreFiles::Sync() {
  if (acknowledged_) Check(acknowledged_->Sync(), "sync " + directory_);
}

void StoreFiles::Copy(uint64_t sequence, const Store::FileVisitor& visit) {
  visit("ACKNOWLEDGED", SequenceText(sequence));
  visit("FORMAT", FormatText());
}

void StoreFiles::WriteDurably(const std::string& name, const std::string& text) {
  const std::string path = this->path() + "/" + name;
  Check(rocksdb::WriteStringToFile(&env_, text, path + ".new", true), "write " + path);
  Check(env_.RenameFile(path + ".new", path), "write " + path);
  SyncDirectory(env_, this->path());
}

}  // namespace accrete
