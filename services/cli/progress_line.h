// The line on a terminal that shows what a long command is doing.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <ostream>
#include <streambuf>
#include <string>
#include <string_view>
#include <thread>

namespace accrete {

// It comes once the command has printed nothing for a second, and goes before anything is printed.
// So the command must print through its streams.
class ProgressLine {
 public:
  ProgressLine(std::ostream& out, std::ostream& terminal, std::string command);
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  std::ostream& out() { return out_stream_; }
  std::ostream& err() { return err_stream_; }
  // As for Progress.
  void Set(std::string_view task, uint64_t done, uint64_t total);

 private:
  using Clock = std::chrono::steady_clock;

  class Passage final : public std::streambuf {
   public:
    Passage(ProgressLine& line, std::ostream& to) : line_(line), to_(to) {}

   private:
    std::streamsize xsputn(const char* text, std::streamsize size) override;
    int overflow(int character) override;
    int sync() override;

    ProgressLine& line_;
    std::ostream& to_;
  };

  void Tick();
  void Clear();

  std::ostream& out_;
  std::ostream& terminal_;
  std::string command_;
  Passage out_passage_{*this, out_};
  Passage err_passage_{*this, terminal_};
  std::ostream out_stream_{&out_passage_};
  std::ostream err_stream_{&err_passage_};

  std::mutex mutex_;
  std::condition_variable ended_;
  bool ending_ = false;
  bool shown_ = false;
  bool in_mid_line_ = false;
  std::string status_;
  Clock::time_point started_ = Clock::now();
  Clock::time_point printed_ = started_;
  std::thread thread_;
};

}  // namespace accrete
