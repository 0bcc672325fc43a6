// Sends what a command prints: whole if it is short, and otherwise as it comes.
#pragma once

#include <sstream>
#include <streambuf>
#include <string>

#include "services/server/http/exchange.h"

namespace accrete {

class PrintedAnswer final : private std::streambuf {
 public:
  PrintedAnswer(Exchange& exchange, HttpHead head);

  // Writing to the first throws Abandoned once the caller has left.
  [[nodiscard]] std::ostream& out() { return out_; }
  [[nodiscard]] std::ostream& err() { return err_; }
  void Finish(int exit_status);

 private:
  std::streamsize xsputn(const char* bytes, std::streamsize count) override;
  int_type overflow(int_type byte) override;
  void AddNotesToHead();

  Exchange& exchange_;
  HttpHead head_;
  std::string held_;
  std::ostream out_{this};
  std::ostringstream err_;
};

}  // namespace accrete
