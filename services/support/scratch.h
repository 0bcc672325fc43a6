// A directory that is removed unless it is kept. One that a killed process left goes when the next
// is made in the same place.
#pragma once

#include <filesystem>

#include "ledger/base/descriptor.h"

namespace accrete {

class ScratchDirectory {
 public:
  // In the system's temporary directory, which TMPDIR sets.
  ScratchDirectory();
  // Beside `destination` if that is missing, and within it if it is empty, as a new disk is. Throws
  // BadInput if it is neither.
  explicit ScratchDirectory(const std::filesystem::path& destination);
  ~ScratchDirectory();
  ScratchDirectory(const ScratchDirectory&) = delete;
  ScratchDirectory& operator=(const ScratchDirectory&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  // Moves it to the destination, so that nothing half made ever has that name. Where the entries
  // must go one by one, `last` goes last.
  void Keep(const std::filesystem::path& last = {});
  // A signal handler may ask.
  static bool AnyExists();

 private:
  void Make(const std::filesystem::path& stem);
  void Remove();

  std::filesystem::path destination_;
  // It holds `path_`, and a file that is locked for as long as the directory is in use.
  std::filesystem::path outer_;
  std::filesystem::path path_;
  Descriptor lock_;
};

}  // namespace accrete
