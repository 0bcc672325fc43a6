#include "services/server/grpc/status.h"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <sstream>

#include "services/engine/draft.h"
#include "services/queries/queries.h"
#include "services/server/grpc/access.h"
#include "services/server/runtime/log.h"
#include "services/server/runtime/writer.h"

namespace accrete {
namespace {

using grpc::StatusCode;

constexpr std::string_view kEventPrefix = "events[";

// A status travels in a header, and those are limited to 8 KiB once escaped.
grpc::Status StatusOf(StatusCode code, const std::string& message) {
  constexpr size_t kMaxBytes = 2'000;
  size_t size = std::min(message.size(), kMaxBytes);
  while (size < message.size() && size > 0 && (message[size] & 0xC0) == 0x80) --size;
  return {code, message.substr(0, size)};
}

grpc::Status StatusOf(const Refused& refused) {
  constexpr size_t kEnoughBytes = 1'200;
  std::string message;
  for (const Refusal& refusal : refused.refusals()) {
    if (message.size() > kEnoughBytes) break;
    message += fmt::format("{}{}{}]: {}", message.empty() ? "" : "\n", kEventPrefix, refusal.index,
                           refusal.reason);
  }
  const Refusal::Kind kind = refused.refusals().front().kind;
  if (kind == Refusal::Kind::kConflict) return StatusOf(StatusCode::ALREADY_EXISTS, message);
  return StatusOf(kind == Refusal::Kind::kMalformed ? StatusCode::INVALID_ARGUMENT
                                                    : StatusCode::FAILED_PRECONDITION,
                  message);
}

struct Relayed : std::runtime_error {
  explicit Relayed(const grpc::Status& status)
      : std::runtime_error(status.error_message()), code(status.error_code()) {}

  StatusCode code;
};

std::vector<Refusal> RefusalsIn(const grpc::Status& status) {
  std::vector<Refusal> refusals;
  std::istringstream lines(status.error_message());
  for (std::string line; std::getline(lines, line) && line.starts_with(kEventPrefix);) {
    Refusal& refusal = refusals.emplace_back();
    std::from_chars(line.data() + kEventPrefix.size(), line.data() + line.size(), refusal.index);
    if (status.error_code() == StatusCode::ALREADY_EXISTS) refusal.kind = Refusal::Kind::kConflict;
    if (status.error_code() == StatusCode::FAILED_PRECONDITION)
      refusal.kind = Refusal::Kind::kNotNow;
    refusal.reason = line.substr(line.find(' ') + 1);
  }
  return refusals;
}

}  // namespace

grpc::Status CurrentStatus() {
  try {
    throw;
  } catch (const Relayed& relayed) {
    return {relayed.code, relayed.what()};
  } catch (const Refused& refused) {
    return StatusOf(refused);
  } catch (const Unauthenticated& error) {
    return StatusOf(StatusCode::UNAUTHENTICATED, error.what());
  } catch (const Forbidden& error) {
    return StatusOf(StatusCode::PERMISSION_DENIED, error.what());
  } catch (const HeldBack& error) {
    return StatusOf(StatusCode::FAILED_PRECONDITION, error.what());
  } catch (const NotFound& error) {
    return StatusOf(StatusCode::NOT_FOUND, error.what());
  } catch (const BadInput& error) {
    return StatusOf(StatusCode::INVALID_ARGUMENT, error.what());
  } catch (const Busy& error) {
    return StatusOf(StatusCode::RESOURCE_EXHAUSTED, error.what());
  } catch (const Abandoned& error) {
    return StatusOf(StatusCode::CANCELLED, error.what());
  } catch (const Damage& error) {
    LogLine(Level::kError, "the store is damaged", {{"error", error.what()}});
    return StatusOf(StatusCode::DATA_LOSS, error.what());
  } catch (const Failure& error) {
    return StatusOf(StatusCode::UNAVAILABLE, error.what());
  } catch (const std::exception& error) {
    LogLine(Level::kError, "a call failed", {{"error", error.what()}});
    return StatusOf(StatusCode::INTERNAL, error.what());
  }
}

void Relay(const grpc::Status& status) {
  if (status.ok()) return;
  if (auto refusals = RefusalsIn(status); !refusals.empty()) throw Refused(std::move(refusals));
  throw Relayed(status);
}

void Rethrow(const grpc::Status& status, const std::string& server) {
  switch (status.error_code()) {
    case StatusCode::OK:
      return;
    case StatusCode::INVALID_ARGUMENT:
    case StatusCode::ALREADY_EXISTS:
    case StatusCode::FAILED_PRECONDITION:
    case StatusCode::NOT_FOUND:
      if (auto refusals = RefusalsIn(status); !refusals.empty()) {
        throw Refused(std::move(refusals));
      }
      if (status.error_code() == StatusCode::FAILED_PRECONDITION)
        throw HeldBack(status.error_message());
      throw BadInput(status.error_message());
    default:
      throw Failure(
          fmt::format("{}: {}: {}", server, CodeName(status.error_code()), status.error_message()));
  }
}

std::string CodeName(StatusCode code) {
  constexpr std::array kNames = {"OK",
                                 "CANCELLED",
                                 "UNKNOWN",
                                 "INVALID_ARGUMENT",
                                 "DEADLINE_EXCEEDED",
                                 "NOT_FOUND",
                                 "ALREADY_EXISTS",
                                 "PERMISSION_DENIED",
                                 "RESOURCE_EXHAUSTED",
                                 "FAILED_PRECONDITION",
                                 "ABORTED",
                                 "OUT_OF_RANGE",
                                 "UNIMPLEMENTED",
                                 "INTERNAL",
                                 "UNAVAILABLE",
                                 "DATA_LOSS",
                                 "UNAUTHENTICATED"};
  const auto index = static_cast<size_t>(code);
  return index < kNames.size() ? kNames[index] : "UNKNOWN";
}

}  // namespace accrete
