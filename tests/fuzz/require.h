// Ends a fuzzer's run with a finding.
#pragma once

#include <cstdio>
#include <cstdlib>

namespace accrete::fuzz {

inline void Require(bool holds, const char* what) {
  if (holds) return;
  static_cast<void>(std::fprintf(stderr, "It does not hold that %s.\n", what));
  std::abort();
}

}  // namespace accrete::fuzz
