#include "services/cli/progress_line.h"

#include <fmt/core.h>

#include <utility>

namespace accrete {
namespace {

constexpr std::string_view kClearLine = "\r\x1b[K";

}  // namespace

ProgressLine::ProgressLine(std::ostream& out, std::ostream& terminal, std::string command)
    : out_(out), terminal_(terminal), command_(std::move(command)), thread_([this] { Tick(); }) {}

ProgressLine::~ProgressLine() {
  {
    const std::lock_guard lock(mutex_);
    ending_ = true;
    Clear();
  }
  ended_.notify_one();
  thread_.join();
}

void ProgressLine::Set(std::string_view task, uint64_t done, uint64_t total) {
  const std::lock_guard lock(mutex_);
  status_ = fmt::format(", {:.40}", task);
  if (total > 0) status_ += fmt::format(": {}%", done * 100 / total);
  if (total == 0 && done > 0) status_ += fmt::format(": {}", done);
}

void ProgressLine::Tick() {
  using std::chrono::seconds;
  std::unique_lock lock(mutex_);
  while (!ended_.wait_for(lock, std::chrono::milliseconds(200), [this] { return ending_; })) {
    const Clock::time_point now = Clock::now();
    if (in_mid_line_ || now - printed_ < seconds(1)) continue;
    out_.flush();
    terminal_ << fmt::format("{}{}: {} s{}", kClearLine, command_, (now - started_) / seconds(1),
                             status_)
              << std::flush;
    shown_ = true;
  }
}

void ProgressLine::Clear() {
  if (std::exchange(shown_, false)) terminal_ << kClearLine << std::flush;
}

std::streamsize ProgressLine::Passage::xsputn(const char* text, std::streamsize size) {
  if (size == 0) return 0;
  const std::lock_guard lock(line_.mutex_);
  line_.Clear();
  line_.printed_ = Clock::now();
  line_.in_mid_line_ = text[size - 1] != '\n';
  return to_.write(text, size) ? size : 0;
}

int ProgressLine::Passage::overflow(int character) {
  const auto one = static_cast<char>(character);
  return character == traits_type::eof() || xsputn(&one, 1) == 1 ? 0 : traits_type::eof();
}

int ProgressLine::Passage::sync() {
  const std::lock_guard lock(line_.mutex_);
  return to_.flush() ? 0 : -1;
}

}  // namespace accrete
