// The messages of a protobuf file, each after its size, as writeDelimitedTo leaves them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "services/support/line_reader.h"

namespace accrete {

class DelimitedReader {
 public:
  DelimitedReader(InputFile& file, size_t max_bytes) : file_(file), max_bytes_(max_bytes) {}

  // The next message, which lasts until the next call. Bad framing throws BadInput, and ends the
  // file.
  std::optional<std::string_view> Next();
  // Of the message last read, from 1.
  [[nodiscard]] size_t number() const { return number_; }

 private:
  // What is unread, with at least `bytes` of it unless the file ends.
  std::string_view Unread(size_t bytes);

  InputFile& file_;
  size_t max_bytes_;
  std::string buffer_;
  size_t start_ = 0;
  size_t number_ = 0;
  bool broken_ = false;
};

}  // namespace accrete
