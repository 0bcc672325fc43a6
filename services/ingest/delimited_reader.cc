#include "services/ingest/delimited_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "ledger/base/error.h"
#include "services/events/delimited.h"

namespace accrete {

std::string_view DelimitedReader::Unread(size_t bytes) {
  constexpr size_t kChunkBytes = size_t{256} << 10U;
  if (buffer_.size() - start_ < bytes) {
    buffer_.erase(0, std::exchange(start_, 0));
    buffer_ += file_.Read(std::max(bytes, kChunkBytes));
  }
  return std::string_view(buffer_).substr(start_);
}

std::optional<std::string_view> DelimitedReader::Next() {
  constexpr size_t kLongestVarint = 10;
  std::string_view rest = Unread(kLongestVarint);
  if (broken_ || rest.empty()) return std::nullopt;
  ++number_;
  const uint64_t size = TakeVarint(rest).value_or(UINT64_MAX);
  start_ = buffer_.size() - rest.size();
  broken_ = size > max_bytes_ || (rest = Unread(size)).size() < size;
  if (broken_) {
    throw BadInput(
        fmt::format("the event is cut short, or has more than {} bytes; write each event after its "
                    "size, as a varint",
                    max_bytes_));
  }
  start_ += size;
  return rest.substr(0, size);
}

}  // namespace accrete
