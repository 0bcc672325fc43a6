#include "services/server/runtime/log.h"

#include <fmt/core.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

namespace accrete {
namespace {

std::string Quoted(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\' || (c >= 0 && c < ' ')) {
      quoted += c < ' ' ? fmt::format("\\u{:04x}", int{c}) : std::string{'\\', c};
    } else {
      quoted += c;
    }
  }
  return quoted + '"';
}

spdlog::logger MakeLogger() {
  spdlog::logger logger("accrete", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  logger.set_pattern(R"({"time":"%Y-%m-%dT%H:%M:%S.%fZ","level":"%l",%v})",
                     spdlog::pattern_time_type::utc);
  return logger;
}

}  // namespace

void LogLine(Level level, std::string_view message,
             std::initializer_list<std::pair<std::string_view, std::string>> fields) {
  static spdlog::logger logger = MakeLogger();
  std::string line = "\"message\":" + Quoted(message);
  for (const auto& [name, value] : fields) line += "," + Quoted(name) + ":" + Quoted(value);
  const auto severity = level == Level::kWarning ? spdlog::level::warn : spdlog::level::err;
  logger.log(level == Level::kInfo ? spdlog::level::info : severity, std::string_view(line));
}

}  // namespace accrete
