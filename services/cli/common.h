// What the commands share: from arguments to requests, and the trimmings of their output.
#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "services/cli/arguments.h"
#include "services/cli/documents/plain_text.h"
#include "services/server/grpc/client.h"
#include "services/server/kafka/producer.h"
#include "services/support/progress.h"

namespace accrete {

// Throws BadInput unless exactly one of --store and --server is given.
bool UsesServer(const Arguments& arguments);
std::unique_ptr<Client> ConnectTo(const Arguments& arguments);
std::unique_ptr<Backend> Open(const Arguments& arguments);
KafkaSettings KafkaOf(const Arguments& arguments);
Encoding EncodingOf(const Arguments& arguments);

// `when` is a commit, a time, or empty for now.
v1::Knowledge KnowledgeOf(const std::string& book, const std::string& when);
v1::Filter FilterFrom(const Arguments& arguments);
std::string SenderOf(const Arguments& arguments);

template <typename Request>
Request NewRequest(const Arguments& arguments) {
  Request request;
  *request.mutable_knowledge() = KnowledgeOf(arguments.book, arguments.known_at);
  if constexpr (requires { request.as_of(); }) request.set_as_of(arguments.as_of);
  if constexpr (requires { request.from(); }) request.set_from(arguments.from);
  if constexpr (requires { request.filter(); }) *request.mutable_filter() = FilterFrom(arguments);
  if constexpr (requires { request.provisional(); }) request.set_provisional(arguments.provisional);
  return request;
}

// Prints the response if JSON is asked for, and says whether it was.
bool PrintedJson(const Invocation& call, const google::protobuf::Message& response);
// Above a table: which book and commit it comes from.
void PrintBasis(const Invocation& call, const v1::Basis& basis);
// Below a table. Beside CSV they go to standard error.
void PrintNotes(const Invocation& call,
                const google::protobuf::RepeatedPtrField<std::string>& notes);
// "1 event", "2 events".
std::string Counted(uint64_t count, std::string_view one, std::string_view many);

// Shows how far a long run has come, on a terminal only, and clears the line at the end.
class ProgressLine {
 public:
  explicit ProgressLine(const Invocation& call) : call_(call) {}
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  Progress callback();

 private:
  const Invocation& call_;
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
  bool shown_ = false;
};

}  // namespace accrete
