#include "services/files/line_reader.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "ledger/error.h"

namespace accrete {
namespace {

constexpr size_t kChunkBytes = size_t{256} << 10U;
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

// Without a mark, UTF-16 shows by the zero byte in its first character.
const char* WideEncoding(std::string_view start) {
  if (start.size() < 2) return nullptr;
  if (start.starts_with("\xFF\xFE") || (start[0] != 0 && start[1] == 0)) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF") || (start[0] == 0 && start[1] != 0)) return "UTF-16BE";
  return nullptr;
}

}  // namespace

class LineReader::Decoder {
 public:
  explicit Decoder(const char* encoding) : converter_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<intptr_t>(converter_) == -1) {
      throw Failure("this system cannot convert UTF-16; save the file as UTF-8");
    }
  }
  ~Decoder() { iconv_close(converter_); }
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

  // A character that is cut by the end of a chunk waits for the next. An empty chunk is the end.
  std::string Decode(std::string_view chunk) {
    if (state_ == State::kInvalid || (state_ == State::kSound && chunk.empty() && !rest_.empty())) {
      state_ = State::kReported;
      throw BadInput("the text is not valid UTF-16; save the file as UTF-8");
    }
    if (state_ == State::kReported) return {};
    rest_.append(chunk);
    std::string text(rest_.size() * 2, '\0');
    char* in = rest_.data();
    char* out = text.data();
    size_t in_left = rest_.size();
    size_t out_left = text.size();
    if (iconv(converter_, &in, &in_left, &out, &out_left) == SIZE_MAX && errno != EINVAL) {
      state_ = State::kInvalid;
    }
    rest_.erase(0, rest_.size() - in_left);
    text.resize(text.size() - out_left);
    return text;
  }

 private:
  enum class State { kSound, kInvalid, kReported };

  iconv_t converter_;
  std::string rest_;
  State state_ = State::kSound;
};

LineReader::LineReader(const std::string& path, size_t max_line_bytes)
    : path_(path),
      max_line_bytes_(max_line_bytes),
      file_(path == "-" ? stdin : std::fopen(path.c_str(), "rb"),
            [](std::FILE* file) { return file == stdin ? 0 : std::fclose(file); }) {
  if (!file_) {
    throw BadInput(
        fmt::format("{}: {}; check the path", path, std::generic_category().message(errno)));
  }
  if (path != "-" && std::filesystem::is_directory(path)) {
    throw BadInput(path + " is a directory; name the files in it");
  }
}

LineReader::~LineReader() = default;

bool LineReader::Fill() {
  std::string chunk(kChunkBytes, '\0');
  chunk.resize(std::fread(chunk.data(), 1, chunk.size(), file_.get()));
  if (std::ferror(file_.get()) != 0) {
    throw Failure(fmt::format("cannot read {}: {}", path_, std::generic_category().message(errno)));
  }
  if (!std::exchange(started_, true)) {
    if (const char* encoding = WideEncoding(chunk)) decoder_ = std::make_unique<Decoder>(encoding);
  }
  buffer_.erase(0, std::exchange(start_, 0));
  try {
    buffer_ += decoder_ ? decoder_->Decode(chunk) : chunk;
  } catch (const BadInput&) {
    buffer_.clear();
    throw;
  }
  return !chunk.empty();
}

std::optional<std::string_view> LineReader::Next() {
  ++number_;
  bool too_long = false;
  size_t length = 0;
  for (bool more = true;;) {
    if (start_ < buffer_.size() && std::exchange(after_carriage_return_, false) &&
        buffer_[start_] == '\n') {
      ++start_;
    }
    const std::string_view rest = std::string_view(buffer_).substr(start_);
    length = static_cast<size_t>(std::find_if(rest.begin() + length, rest.end(),
                                              [](char c) { return c == '\n' || c == '\r'; }) -
                                 rest.begin());
    too_long = too_long || length > max_line_bytes_;
    if (length < rest.size() || !more) break;
    if (too_long) start_ += std::exchange(length, 0);
    more = Fill();
  }

  std::string_view line = std::string_view(buffer_).substr(start_, length);
  const bool ended = start_ + length < buffer_.size();
  after_carriage_return_ = ended && buffer_[start_ + length] == '\r';
  start_ += length + (ended ? 1 : 0);
  if (too_long) {
    throw BadInput(
        fmt::format("the line is longer than {} bytes; keep to one event a line, or "
                    "split the event",
                    max_line_bytes_));
  }
  if (!ended && line.empty()) return std::nullopt;
  // Files that were joined with `cat` have marks further down too.
  if (line.starts_with(kByteOrderMark)) line.remove_prefix(kByteOrderMark.size());
  return line;
}

}  // namespace accrete
