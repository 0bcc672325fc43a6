// The two ways in which an operation ends early, and their finer kinds.
#pragma once

#include <stdexcept>

namespace accrete {

// The caller can mend it, and nothing was stored. The message names the value and the mend.
class BadInput : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A book, commit or entry that was asked for does not exist.
class NotFound : public BadInput {
 public:
  using BadInput::BadInput;
};

// The input was fine but the machine, the network or the store was not.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Stored bytes are missing or are not those that were written.
class Damage : public Failure {
 public:
  using Failure::Failure;
};

}  // namespace accrete
