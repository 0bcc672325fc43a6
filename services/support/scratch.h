// A directory that is removed unless it is kept.
#pragma once

#include <filesystem>

namespace accrete {

class ScratchDirectory {
 public:
  // In the system's temporary directory, which TMPDIR sets.
  ScratchDirectory();
  // Beside `destination`, which must be missing or empty. Throws BadInput.
  explicit ScratchDirectory(const std::filesystem::path& destination);
  ~ScratchDirectory();
  ScratchDirectory(const ScratchDirectory&) = delete;
  ScratchDirectory& operator=(const ScratchDirectory&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  // Renames it to the destination, so that nothing half made ever has that name.
  void Keep();
  // A signal handler may ask.
  static bool AnyExists();

 private:
  std::filesystem::path destination_;
  std::filesystem::path path_;
};

}  // namespace accrete
