#include "services/support/scratch.h"

#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <mutex>
#include <string>
#include <system_error>
#include <vector>

#include "ledger/base/error.h"

namespace accrete {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLockName = "accrete-scratch.lock";

std::atomic<int> scratch_directories = 0;

[[noreturn]] void Fail(std::string_view doing, const fs::path& path) {
  throw Failure(fmt::format("cannot {} {}: {}", doing, path.string(),
                            std::generic_category().message(errno)));
}

std::vector<fs::path> EntriesOf(const fs::path& directory) {
  std::error_code unreadable;
  return {fs::directory_iterator(directory, unreadable), fs::directory_iterator()};
}

// The lock goes last, so that what a removal leaves behind is still known for scratch.
void RemoveScratch(const fs::path& outer) {
  std::error_code ignored;
  fs::remove_all(outer / "files", ignored);
  fs::remove_all(outer, ignored);
}

// Only a directory of this user that has our lock in it, and only once that is free.
void RemoveAbandoned(const fs::path& stem) {
  for (const fs::path& entry : EntriesOf(stem.parent_path())) {
    struct stat facts {};
    if (!entry.string().starts_with(stem.string() + "-") || lstat(entry.c_str(), &facts) != 0 ||
        !S_ISDIR(facts.st_mode) || facts.st_uid != geteuid())
      continue;
    const Descriptor lock(entry / kLockName, O_RDWR);
    if (lock && flock(lock.number(), LOCK_EX | LOCK_NB) == 0) RemoveScratch(entry);
  }
}

void SyncEntries(const fs::path& directory) {
  const Descriptor open(directory, O_RDONLY | O_DIRECTORY);
  if (!open || fsync(open.number()) != 0) Fail("sync", directory);
}

}  // namespace

ScratchDirectory::ScratchDirectory() {
  const fs::path stem = fs::temp_directory_path() / "accrete";
  static std::once_flag tidied;
  std::call_once(tidied, RemoveAbandoned, stem);
  Make(stem);
}

ScratchDirectory::ScratchDirectory(const fs::path& destination)
    : destination_((fs::weakly_canonical(fs::absolute(destination)) / "").parent_path()) {
  const fs::path beside = destination_.string() + ".partial";
  const fs::path within = destination_ / "partial";
  RemoveAbandoned(beside);
  RemoveAbandoned(within);
  const bool exists = fs::exists(destination_);
  std::vector<fs::path> entries = EntriesOf(destination_);
  std::erase(entries, destination_ / "lost+found");
  if (exists && !(fs::is_directory(destination_) && entries.empty())) {
    throw BadInput(fmt::format("{} exists; name a new or empty directory", destination.string()));
  }
  fs::create_directories(destination_.parent_path());
  Make(exists ? within : beside);
}

void ScratchDirectory::Make(const fs::path& stem) {
  std::string name = stem.string() + "-XXXXXX";
  // Counted first: a Ctrl-C that finds none counted ends the program without tidying.
  ++scratch_directories;
  try {
    if (mkdtemp(name.data()) == nullptr) Fail("create", name);
    outer_ = name;
    path_ = outer_ / "files";
    // It gets its name once it is locked, or another process could take it for abandoned.
    lock_ = Descriptor(outer_ / "new", O_RDWR | O_CREAT);
    if (!lock_ || mkdir(path_.c_str(), S_IRWXU) != 0) Fail("create", path_);
    if (flock(lock_.number(), LOCK_EX) == 0) fs::rename(outer_ / "new", outer_ / kLockName);
  } catch (...) {
    Remove();
    throw;
  }
}

ScratchDirectory::~ScratchDirectory() { Remove(); }

void ScratchDirectory::Remove() {
  if (!outer_.empty()) RemoveScratch(outer_);
  --scratch_directories;
}

bool ScratchDirectory::AnyExists() { return scratch_directories > 0; }

void ScratchDirectory::Keep(const fs::path& last) {
  if (outer_.parent_path() != destination_) {
    fs::rename(path_, destination_);
    return SyncEntries(destination_.parent_path());
  }
  for (const bool is_last : {false, true}) {
    for (const fs::path& entry : EntriesOf(path_)) {
      if ((entry.filename() == last) == is_last) fs::rename(entry, destination_ / entry.filename());
    }
    SyncEntries(destination_);
  }
}

}  // namespace accrete
