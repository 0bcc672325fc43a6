// The lines of a text file, as UTF-8.
#pragma once

#include <cstdio>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace accrete {

// Takes UTF-8 and UTF-16, with or without a byte-order mark, and LF, CRLF or CR line ends.
class LineReader {
 public:
  // "-" is standard input. Throws BadInput if the file cannot be opened.
  LineReader(const std::string& path, size_t max_line_bytes);
  ~LineReader();
  LineReader(const LineReader&) = delete;
  LineReader& operator=(const LineReader&) = delete;

  // The next line, which lasts until the next call. A line that is too long throws BadInput, and
  // reading can go on after it. Text that is not in its encoding throws BadInput and ends the file.
  std::optional<std::string_view> Next();
  // Of the line last read, from 1.
  [[nodiscard]] size_t number() const { return number_; }

 private:
  class Decoder;

  // Appends to the buffer. Returns false at the end of the file.
  bool Fill();

  std::string path_;
  size_t max_line_bytes_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::unique_ptr<Decoder> decoder_;
  std::string buffer_;
  size_t start_ = 0;
  size_t number_ = 0;
  bool started_ = false;
  bool after_carriage_return_ = false;
};

}  // namespace accrete
