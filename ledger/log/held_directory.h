// A directory that stays the same one when it is renamed, or when another takes its name.
#pragma once

#include <string>

#include "ledger/base/descriptor.h"

namespace accrete {

class HeldDirectory {
 public:
  // Throws Failure.
  explicit HeldDirectory(const std::string& name);

  // It leads to this directory for as long as this object lives. Without /proc it is the name.
  [[nodiscard]] const std::string& path() const { return path_; }
  // Whether its name still leads to it.
  [[nodiscard]] bool IsInPlace() const;
  // False if another holder has done so, in any process.
  [[nodiscard]] bool TakeExclusively() const;

  // A message, with each such path as the name that the directory has now.
  static std::string WithNames(std::string message);

 private:
  std::string name_;
  Descriptor descriptor_;
  std::string path_;
};

}  // namespace accrete
