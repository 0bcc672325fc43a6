// What is wrong with the lines of some files, gathered so that all of it is reported at once.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "ledger/base/error.h"
#include "services/ingest/spool.h"

namespace accrete {

// Has a line of "file:line: what is wrong; the mend" for each bad line of the input.
class BadLines : public BadInput {
 public:
  using BadInput::BadInput;
};

// As "file:line".
std::string PlaceOf(Origin origin, const std::vector<std::string>& paths);

class Problems {
 public:
  void Add(Origin origin, std::string problem);
  // Leaves `other` empty.
  void Take(Problems& other);
  // Throws BadLines if there are any.
  void Throw(const std::vector<std::string>& paths) const;

 private:
  // Only the first are kept.
  std::multimap<Origin, std::string> kept_;
  uint64_t count_ = 0;
};

}  // namespace accrete
