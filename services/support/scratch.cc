#include "services/support/scratch.h"

#include <dirent.h>
#include <fmt/core.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <string>
#include <system_error>

#include "ledger/base/error.h"

namespace accrete {
namespace {

namespace fs = std::filesystem;

std::atomic<int> scratch_directories = 0;

[[noreturn]] void Fail(std::string_view doing, const fs::path& path) {
  throw Failure(fmt::format("cannot {} {}: {}", doing, path.string(),
                            std::generic_category().message(errno)));
}

fs::path MakeUnique(const fs::path& stem) {
  std::string name = stem.string() + "-XXXXXX";
  // Counted first: a Ctrl-C that finds none counted ends the program without tidying.
  ++scratch_directories;
  if (mkdtemp(name.data()) == nullptr) {
    --scratch_directories;
    Fail("create", name);
  }
  return name;
}

}  // namespace

ScratchDirectory::ScratchDirectory() : path_(MakeUnique(fs::temp_directory_path() / "accrete")) {}

ScratchDirectory::ScratchDirectory(const fs::path& destination)
    : destination_((fs::weakly_canonical(fs::absolute(destination)) / "").parent_path()) {
  if (fs::exists(destination_) && !(fs::is_directory(destination_) && fs::is_empty(destination_))) {
    throw BadInput(fmt::format("{} exists; name a new or empty directory", destination.string()));
  }
  fs::create_directories(destination_.parent_path());
  path_ = MakeUnique(destination_.string() + ".partial");
}

ScratchDirectory::~ScratchDirectory() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
  --scratch_directories;
}

bool ScratchDirectory::AnyExists() { return scratch_directories > 0; }

void ScratchDirectory::Keep() {
  fs::rename(path_, destination_);
  DIR* parent = opendir(destination_.parent_path().c_str());
  const bool synced = parent != nullptr && fsync(dirfd(parent)) == 0;
  if (parent != nullptr) closedir(parent);
  if (!synced) Fail("sync", destination_.parent_path());
}

}  // namespace accrete
