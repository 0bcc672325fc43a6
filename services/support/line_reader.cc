#include "services/support/line_reader.h"

#include <fmt/core.h>
#include <iconv.h>
#include <simdjson.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <system_error>
#include <utility>

#include "ledger/base/error.h"

namespace accrete {
namespace {

using namespace std::string_view_literals;

constexpr size_t kReadBytes = size_t{256} << 10U;
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

// Without a mark, UTF-16 shows by the zero byte in its first character.
const char* WideEncoding(std::string_view start) {
  if (start.size() < 2) return nullptr;
  if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (start.starts_with("\xFF\xFE") || (start[0] != 0 && start[1] == 0)) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF") || (start[0] == 0 && start[1] != 0)) return "UTF-16BE";
  return nullptr;
}

bool IsAscii(std::string_view text) {
  uint64_t bits = 0;
  for (uint64_t word = 0; text.size() >= sizeof word; text.remove_prefix(sizeof word)) {
    std::memcpy(&word, text.data(), sizeof word);
    bits |= word;
  }
  for (const char c : text) bits |= static_cast<unsigned char>(c);
  return (bits & 0x8080808080808080U) == 0;
}

int CloseFile(std::FILE* file) { return file == stdin ? 0 : std::fclose(file); }

}  // namespace

InputFile::InputFile(const std::string& path)
    : path_(path), file_(path == "-" ? stdin : std::fopen(path.c_str(), "rb"), CloseFile) {
  if (!file_) {
    throw BadInput(
        fmt::format("{}: {}; check the path", path, std::generic_category().message(errno)));
  }
  if (path != "-" && std::filesystem::is_directory(path)) {
    throw BadInput(path + " is a directory; name the files in it");
  }
}

InputFile::InputFile(std::string name, std::string_view bytes)
    : path_(std::move(name)), file_(nullptr, CloseFile), unread_(bytes) {}

std::string InputFile::Read(size_t bytes) {
  if (!file_) {
    std::string chunk(unread_.substr(0, bytes));
    unread_.remove_prefix(chunk.size());
    return chunk;
  }
  std::string chunk(bytes, '\0');
  chunk.resize(std::fread(chunk.data(), 1, chunk.size(), file_.get()));
  if (std::ferror(file_.get()) != 0) {
    throw Failure(fmt::format("cannot read {}: {}", path_, std::generic_category().message(errno)));
  }
  return chunk;
}

class LineReader::Decoder {
 public:
  explicit Decoder(std::string encoding)
      : encoding_(std::move(encoding)), converter_(iconv_open("UTF-8", encoding_.c_str())) {
    if (reinterpret_cast<intptr_t>(converter_) == -1) {
      throw BadInput("the charset " + encoding_ + " is unknown; `iconv --list` has the names");
    }
  }
  ~Decoder() { iconv_close(converter_); }
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

  // A character that is cut by the end of a chunk waits for the next. An empty chunk is the end.
  std::string Decode(std::string_view chunk) {
    if (state_ == State::kInvalid || (state_ == State::kSound && chunk.empty() && !rest_.empty())) {
      state_ = State::kReported;
      throw BadInput("the text is not valid " + encoding_ + "; save the file as UTF-8");
    }
    if (state_ == State::kReported) return {};
    rest_.append(chunk);
    std::string text(rest_.size() * 4, '\0');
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

  std::string encoding_;
  iconv_t converter_;
  std::string rest_;
  State state_ = State::kSound;
};

LineReader::LineReader(InputFile& file, size_t max_line_bytes, const std::string& charset)
    : file_(file),
      max_line_bytes_(max_line_bytes),
      decoder_(charset.empty() ? nullptr : std::make_unique<Decoder>(charset)) {}

LineReader::~LineReader() = default;

bool LineReader::Fill() {
  const std::string chunk = file_.Read(kReadBytes);
  if (!std::exchange(started_, true)) {
    if (const char* encoding = WideEncoding(chunk)) decoder_ = std::make_unique<Decoder>(encoding);
    if (chunk.starts_with(kByteOrderMark)) decoder_.reset();
  }
  buffer_.erase(0, std::exchange(start_, 0));
  next_feed_ = next_return_ = buffer_.size();
  try {
    buffer_ += decoder_ ? decoder_->Decode(chunk) : chunk;
  } catch (const BadInput&) {
    buffer_.clear();
    throw;
  }
  return !chunk.empty();
}

size_t LineReader::FindLineEnd() {
  if (start_ < buffer_.size() && std::exchange(after_carriage_return_, false) &&
      buffer_[start_] == '\n') {
    ++start_;
  }
  next_feed_ = std::min(buffer_.find('\n', std::max(next_feed_, start_)), buffer_.size());
  next_return_ = std::min(buffer_.find('\r', std::max(next_return_, start_)), buffer_.size());
  return std::min(next_feed_, next_return_);
}

std::optional<std::string_view> LineReader::Next() {
  ++number_;
  bool too_long = false;
  size_t end = 0;
  for (bool more = true;; more = Fill()) {
    end = FindLineEnd();
    too_long = too_long || end - start_ > max_line_bytes_;
    if (end < buffer_.size() || !more) break;
    if (too_long) start_ = end;
  }

  const std::string_view line = std::string_view(buffer_).substr(start_, end - start_);
  const bool ended = end < buffer_.size();
  after_carriage_return_ = ended && buffer_[end] == '\r';
  start_ = end + (ended ? 1 : 0);
  if (too_long) {
    throw BadInput(fmt::format(
        "the line is longer than {} bytes; keep to one event a line, or split the event",
        max_line_bytes_));
  }
  if (!ended && line.empty()) return std::nullopt;
  return IsAscii(line) ? line : AsUtf8(line);
}

std::string_view LineReader::AsUtf8(std::string_view line) {
  const bool utf8 = simdjson::validate_utf8(line);
  if (!utf8) {
    Decoder legacy("WINDOWS-1252");
    converted_ = legacy.Decode(line);
    legacy.Decode({});
  }
  size_t& first = utf8 ? first_utf8_ : first_legacy_;
  if (first == 0) first = number_;
  if (first_utf8_ > 0 && first_legacy_ > 0 && first == std::max(first_utf8_, first_legacy_)) {
    throw BadInput(fmt::format("line {} is UTF-8 and line {} is not; save the file as UTF-8",
                               first_utf8_, first_legacy_));
  }
  // Files that were joined with `cat` have marks further down too.
  if (utf8) return line.substr(line.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0);
  return converted_;
}

std::optional<std::string> LineReader::Warning() const {
  if (first_legacy_ == 0) return std::nullopt;
  return fmt::format("line {} is not UTF-8, and was read as Windows-1252; --charset names another",
                     first_legacy_);
}

}  // namespace accrete
