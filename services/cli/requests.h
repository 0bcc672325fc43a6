// From options to the parts of requests. All of it throws BadInput.
#pragma once

#include <string>
#include <vector>

#include "accrete/v1/queries.pb.h"
#include "services/cli/options.h"

namespace accrete {

// `when` is a commit, a time, or empty for now.
v1::Knowledge KnowledgeOf(const std::string& book, const std::string& when);
void AddEvents(const std::vector<std::string>& serialised,
               google::protobuf::RepeatedPtrField<v1::Event>& to);
v1::Filter FilterFrom(const QueryOptions& query);
v1::Periods PeriodsOf(const QueryOptions& query);

// "default", "ifrs18", or empty for the first.
v1::Layout LayoutNamed(const std::string& text);
// As in "level-yield+blend-with-current", or "posted".
v1::Treatment TreatmentNamed(const std::string& text);

template <typename Request>
Request NewRequest(const QueryOptions& query) {
  Request request;
  *request.mutable_knowledge() = KnowledgeOf(query.book, query.known_at);
  AddEvents(query.with.events, *request.mutable_knowledge()->mutable_with_events());
  if constexpr (requires { request.as_of(); }) request.set_as_of(query.as_of);
  if constexpr (requires { request.from(); }) request.set_from(query.from);
  if constexpr (requires { request.filter(); }) *request.mutable_filter() = FilterFrom(query);
  if constexpr (requires { request.provisional(); }) request.set_provisional(query.provisional);
  return request;
}

}  // namespace accrete
