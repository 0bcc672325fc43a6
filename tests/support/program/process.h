// Runs programs: `accrete` within this process, and anything as a child.
#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "services/support/scratch.h"
#include "tests/support/eventually.h"

namespace accrete {

using Words = std::vector<std::string>;

Words operator+(Words left, const Words& right);

struct Result {
  // 128 plus the signal, if one ended it.
  int status = 0;
  std::string out;
  std::string err;
};

Result Cli(const Words& words);
// The output of a command that must succeed.
std::string Output(const Words& words);

class Child {
 public:
  explicit Child(const Words& words, const std::string& input = "/dev/null");
  // Kills it if it still runs.
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  void Signal(int signal);
  bool Running();
  Result Wait();
  [[nodiscard]] std::string err() const;
  // Whether that comes to hold the text.
  [[nodiscard]] bool Logs(const std::string& text) const;
  [[nodiscard]] int64_t ResidentKilobytes() const;
  // Of all its threads so far.
  [[nodiscard]] double ProcessorSeconds() const;

 private:
  ScratchDirectory output_;
  pid_t pid_ = 0;
  std::optional<int> status_;
};

// `accrete serve` on a free port of loopback.
class ServerProcess : public Child {
 public:
  explicit ServerProcess(const Words& options);

  [[nodiscard]] const std::string& address() const { return address_; }
  // The body of the answer, if it was started with --http. `options` are curl's.
  [[nodiscard]] std::string Fetch(const std::string& path, const Words& options = {}) const;
  // What it exposes, if it was started with --metrics.
  [[nodiscard]] std::string Metrics() const;
  // One of them, such as `accrete_events{book="demo"}`.
  [[nodiscard]] std::optional<double> Metric(const std::string& series) const;

 private:
  std::string address_;
};

// The value of an environment variable that ./dev sets once it has fetched a tool. Without it this
// is empty, and in CI the test fails.
std::string FetchedTool(const char* variable);

}  // namespace accrete
