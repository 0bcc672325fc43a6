#include "tests/support/program/process.h"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <fstream>
#include <sstream>
#include <thread>

#include "services/cli/cli.h"
#include "tests/support/places.h"

namespace accrete {

Words operator+(Words left, const Words& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

Result Cli(const Words& words) {
  std::ostringstream out;
  std::ostringstream err;
  const int status = RunCli(words, out, err, false);
  return {status, out.str(), err.str()};
}

std::string Output(const Words& words) {
  const Result result = Cli(words);
  EXPECT_EQ(result.status, 0) << words.front() << ": " << result.err;
  return result.out;
}

Child::Child(const Words& words, const std::string& input) {
  Words owned = words;
  std::vector<char*> arguments;
  for (std::string& word : owned) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, 0, input.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, 1, WriteFile(output_.path() / "out", "").c_str(),
                                   O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&files, 2, WriteFile(output_.path() / "err", "").c_str(),
                                   O_WRONLY, 0);
  const int error = posix_spawnp(&pid_, arguments[0], &files, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) throw std::runtime_error("cannot start " + words.front() + "; run ./dev test");
}

Child::~Child() {
  Signal(SIGKILL);
  if (!status_) waitpid(pid_, nullptr, 0);
}

void Child::Signal(int signal) {
  if (Running()) kill(pid_, signal);
}

double Child::ProcessorSeconds() const {
  clockid_t clock = 0;
  timespec used{};
  EXPECT_EQ(clock_getcpuclockid(pid_, &clock), 0);
  EXPECT_EQ(clock_gettime(clock, &used), 0);
  return static_cast<double>(used.tv_sec) + static_cast<double>(used.tv_nsec) / 1e9;
}

int64_t Child::ResidentKilobytes() const {
  int64_t pages = 0;
  std::ifstream("/proc/" + std::to_string(pid_) + "/statm") >> pages >> pages;
  return pages * getpagesize() / 1024;
}

bool Child::Running() {
  int status = 0;
  if (!status_ && waitpid(pid_, &status, WNOHANG) == pid_) {
    status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return !status_;
}

Result Child::Wait() {
  EXPECT_TRUE(Eventually([this] { return !Running(); })) << "it does not end: " << err();
  return {status_.value_or(-1), ReadFile(output_.path() / "out"), err()};
}

std::string Child::err() const { return ReadFile(output_.path() / "err"); }

namespace {

std::string Logged(const std::string& log, const std::string& field) {
  const std::string marker = '"' + field + R"(":")";
  return Split(log.substr(log.find(marker) + marker.size()), '"').front();
}

std::string Curl(const std::string& url, const Words& options) {
  return Child(Words{"curl", "--silent", "--noproxy", "*", url} + options).Wait().out;
}

}  // namespace

ServerProcess::ServerProcess(const Words& options)
    : Child(Words{Program(), "serve", "--listen", "127.0.0.1:0"} + options) {
  const std::string marker = R"("address":")";
  Eventually([&] { return err().find(marker) != std::string::npos || !Running(); });
  const std::string log = err();
  if (log.find(marker) == std::string::npos) throw std::runtime_error("no server: " + log);
  address_ = Logged(log, "address");
}

std::string ServerProcess::Fetch(const std::string& path, const Words& options) const {
  return Curl(Logged(err(), "http") + path, options);
}

std::string ServerProcess::Metrics() const {
  return Curl("http://127.0.0.1:" + Logged(err(), "metrics_port") + "/metrics", {});
}

std::optional<double> ServerProcess::Metric(const std::string& series) const {
  const std::string all = Metrics();
  const size_t at = all.find("\n" + series + " ");
  if (at == std::string::npos) return std::nullopt;
  return std::stod(all.substr(at + series.size() + 2));
}

bool Child::Logs(const std::string& text) const {
  return Eventually([&] { return err().find(text) != std::string::npos; });
}

std::string FetchedTool(const char* variable) {
  const char* value = std::getenv(variable);
  const char* ci = std::getenv("CI");
  if (value == nullptr && ci != nullptr && *ci != '\0') {
    ADD_FAILURE() << variable << " is not set, and CI requires this test; run ./dev test";
  }
  return value != nullptr ? value : "";
}

}  // namespace accrete
