// Signs each commit that locks a period. It goes by the log, so a crash loses none.
#pragma once

#include <filesystem>
#include <map>
#include <vector>

#include "services/audit/checkpoint.h"

namespace accrete {

inline constexpr std::string_view kCheckpointExtension = ".checkpoint";

class LockSigner {
 public:
  // Each checkpoint goes into `folder`, which is created. Without one it is only returned. Throws
  // BadInput.
  LockSigner(SigningKey key, std::filesystem::path folder);

  // Those that it has not made yet, and that the folder lacks. Throws Failure.
  std::vector<v1::Checkpoint> SignNew(const View& view, const BookId& book);

  // Commits of two histories never share it.
  [[nodiscard]] std::filesystem::path PathOf(const v1::Basis& basis) const;

 private:
  SigningKey key_;
  std::filesystem::path folder_;
  // The last commit that was looked at.
  std::map<BookId, uint64_t> seen_;
};

}  // namespace accrete
