// The lines of a text file, as UTF-8.
#pragma once

#include <cstdio>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace accrete {

// A file that is open for reading. "-" is standard input.
class InputFile {
 public:
  // Throws BadInput if it cannot be opened.
  explicit InputFile(const std::string& path);
  // Reads `bytes`, which must outlive it.
  InputFile(std::string name, std::string_view bytes);

  // Fewer only at the end. Throws Failure.
  std::string Read(size_t bytes);

 private:
  std::string path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::string_view unread_;
};

// Takes LF, CRLF and CR line ends. It tells UTF-8, UTF-16 and UTF-32 by their first bytes, and
// takes text that is none of them as Windows-1252, unless `charset` names another encoding.
class LineReader {
 public:
  LineReader(InputFile& file, size_t max_line_bytes, const std::string& charset = "");
  ~LineReader();
  LineReader(const LineReader&) = delete;
  LineReader& operator=(const LineReader&) = delete;

  // The next line, which lasts until the next call. A bad line throws BadInput, and reading can go
  // on after it. Text that is not in a wide or a named encoding also ends the file.
  std::optional<std::string_view> Next();
  // Of the line last read, from 1.
  [[nodiscard]] size_t number() const { return number_; }
  // Says so if any line was taken as Windows-1252.
  [[nodiscard]] std::optional<std::string> Warning() const;

 private:
  class Decoder;

  // Appends to the buffer. Returns false at the end of the file.
  bool Fill();
  size_t FindLineEnd();
  std::string_view AsUtf8(std::string_view line);

  InputFile& file_;
  size_t max_line_bytes_;
  std::unique_ptr<Decoder> decoder_;
  std::string buffer_;
  std::string converted_;
  size_t start_ = 0;
  // From `start_` up to these, the buffer has no line feed and no carriage return.
  size_t next_feed_ = 0;
  size_t next_return_ = 0;
  size_t number_ = 0;
  // The first lines beyond ASCII that were UTF-8, and that were not.
  size_t first_utf8_ = 0;
  size_t first_legacy_ = 0;
  bool started_ = false;
  bool after_carriage_return_ = false;
};

}  // namespace accrete
