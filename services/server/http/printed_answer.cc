#include "services/server/http/printed_answer.h"

#include <utility>

#include "services/server/http/address.h"

namespace accrete {

PrintedAnswer::PrintedAnswer(Exchange& exchange, HttpHead head)
    : exchange_(exchange), head_(std::move(head)) {
  out_.exceptions(std::ios::badbit);
}

std::streamsize PrintedAnswer::xsputn(const char* bytes, std::streamsize count) {
  // Notes follow a table, so this holds any but a paged list: 100,000 lots come to 15 MB of CSV.
  constexpr size_t kMostHeld = size_t{16} << 20U;
  constexpr size_t kPiece = size_t{1} << 20U;
  held_.append(bytes, static_cast<size_t>(count));
  if (held_.size() < (exchange_.answered() ? kPiece : kMostHeld)) return count;
  if (!exchange_.answered()) exchange_.Begin(head_);
  exchange_.SendPiece(std::exchange(held_, {}));
  return count;
}

PrintedAnswer::int_type PrintedAnswer::overflow(int_type byte) {
  const char one = traits_type::to_char_type(byte);
  if (byte != traits_type::eof()) xsputn(&one, 1);
  return traits_type::not_eof(byte);
}

void PrintedAnswer::AddNotesToHead() {
  // Proxies refuse a long head.
  constexpr size_t kMostBytes = 3'000;
  size_t bytes = 0;
  size_t count = 0;
  std::istringstream lines(err_.str());
  for (std::string line; std::getline(lines, line); ++count) {
    std::string note = PercentEncoded(line);
    bytes += note.size();
    if (bytes <= kMostBytes) head_.headers.emplace_back("Accrete-Note", std::move(note));
  }
  head_.headers.emplace_back("Accrete-Note-Count", std::to_string(count));
}

void PrintedAnswer::Finish(int exit_status) {
  if (exchange_.answered()) {
    exchange_.SendPiece(held_);
    return exchange_.End();
  }
  AddNotesToHead();
  head_.headers.emplace_back("Accrete-Exit-Status", std::to_string(exit_status));
  exchange_.Send(head_, held_);
}

}  // namespace accrete
