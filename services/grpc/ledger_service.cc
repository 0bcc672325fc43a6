#include "services/grpc/ledger_service.h"

#include <fmt/core.h>
#include <grpc/grpc_security_constants.h>

#include <chrono>

#include "services/engine/submit.h"
#include "services/events/content.h"
#include "services/grpc/status.h"
#include "services/queries/scope.h"
#include "services/runtime/log.h"

namespace accrete {
namespace {

using Grant = v1::AccessList::Grant;

constexpr std::chrono::seconds kLongestWaitForCommit(10);

// Holds one of a limited number of places.
class Place {
 public:
  Place(std::atomic<int>& taken, int limit, std::string_view what) : taken_(taken) {
    if (taken_++ < limit) return;
    --taken_;
    throw Busy(fmt::format("the server is at its limit of {} {}; try again shortly", limit, what));
  }
  ~Place() { --taken_; }
  Place(const Place&) = delete;
  Place& operator=(const Place&) = delete;

 private:
  std::atomic<int>& taken_;
};

std::optional<std::string> TokenOf(const grpc::ServerContext& call) {
  const auto header = call.client_metadata().find("authorization");
  if (header == call.client_metadata().end()) return std::nullopt;
  const std::string value(header->second.data(), header->second.size());
  const bool bearer = value.starts_with("Bearer ") || value.starts_with("bearer ");
  if (!bearer)
    throw Unauthenticated("the authorization header is not \"Bearer TOKEN\"; write it so");
  return value.substr(value.find(' ') + 1);
}

std::vector<std::string> CertificateNamesOf(const grpc::ServerContext& call) {
  std::vector<std::string> names;
  const auto authentication = call.auth_context();
  if (!authentication) return names;
  for (const char* property : {GRPC_X509_CN_PROPERTY_NAME, GRPC_X509_SAN_PROPERTY_NAME}) {
    for (const grpc::string_ref& name : authentication->FindPropertyValues(property)) {
      names.emplace_back(name.data(), name.size());
    }
  }
  return names;
}

void RequireWanted(const grpc::ServerContext& call) {
  if (call.IsCancelled()) throw Abandoned();
}

QueryContext ContextOf(const View& view, const grpc::ServerContext& call, const Caller& caller) {
  return {view, [&caller](const BookId& book) { return caller.May(Grant::READ, book.text()); },
          [&call] { RequireWanted(call); }};
}

// A named book need not exist yet.
BookId BookToAwait(const QueryContext& context, const Caller& caller, const std::string& name) {
  if (name.empty()) return ChooseBook(context, name);
  CheckName("book", name);
  caller.Require(Grant::READ, name);
  return BookId(name);
}

std::vector<const v1::Event*> EventsOf(const v1::AppendRequest& request) {
  if (request.events_size() > LedgerService::kMaxEventsPerRequest) {
    throw BadInput(fmt::format("the request has {} events; send {} at most at a time",
                               request.events_size(), LedgerService::kMaxEventsPerRequest));
  }
  std::vector<const v1::Event*> events;
  std::vector<Refusal> refusals;
  for (const v1::Event& event : request.events()) {
    try {
      RefuseUnknownFields(event);
    } catch (const BadInput& bad) {
      refusals.push_back({events.size(), Refusal::Kind::kMalformed, bad.what()});
    }
    events.push_back(&event);
  }
  if (!refusals.empty()) throw Refused(std::move(refusals));
  if (!v1::AppendRequest::GetReflection()->GetUnknownFields(request).empty()) {
    RefuseUnknownFields(request);
  }
  return events;
}

}  // namespace

grpc::Status LedgerService::Serve(const char* method, const grpc::ServerContext& call,
                                  const std::function<void(const Caller&)>& work) {
  grpc::Status status;
  try {
    RequireRunning();
    work(access_.Identify(TokenOf(call), CertificateNamesOf(call)));
  } catch (...) {
    status = CurrentStatus();
  }
  if (status.error_code() == grpc::CANCELLED &&
      call.deadline() <= std::chrono::system_clock::now()) {
    status = {grpc::DEADLINE_EXCEEDED, "the deadline passed"};
  }
  if (status.error_code() == grpc::UNAUTHENTICATED ||
      status.error_code() == grpc::PERMISSION_DENIED) {
    LogLine(Level::kWarning, "call denied",
            {{"method", method}, {"peer", call.peer()}, {"reason", status.error_message()}});
  }
  metrics_.CountCall(method, CodeName(status.error_code()));
  return status;
}

void LedgerService::RequireRunning() const {
  if (shutdown_.requested()) throw Failure("the server is stopping; try again when it is back");
}

template <typename Request>
auto LedgerService::Query(const grpc::ServerContext& call, const Caller& caller,
                          const Request& request) {
  const Place place(queries_, kMaxQueries, "queries at once");
  // A filter that this version does not know would be ignored, and give a wrong answer.
  RefuseUnknownFields(request);
  AwaitCommit(call, caller, request.knowledge());
  const std::unique_ptr<View> view = writer_.Snapshot();
  return Answer(ContextOf(*view, call, caller), request);
}

#define ACCRETE_DEFINE_METHOD(Name)                                                             \
  grpc::Status LedgerService::Name(grpc::ServerContext* call, const v1::Name##Request* request, \
                                   v1::Name##Response* response) {                              \
    return Serve(#Name, *call,                                                                  \
                 [&](const Caller& caller) { *response = Query(*call, caller, *request); });    \
  }
ACCRETE_QUERIES(ACCRETE_DEFINE_METHOD)

void LedgerService::AwaitCommit(const grpc::ServerContext& call, const Caller& caller,
                                const v1::Knowledge& knowledge) const {
  const auto limit = std::chrono::steady_clock::now() + kLongestWaitForCommit;
  while (knowledge.min_commit() > 0 && std::chrono::steady_clock::now() < limit) {
    const uint64_t generation = writer_.generation();
    const std::unique_ptr<View> view = writer_.Snapshot();
    const BookId book = BookToAwait(ContextOf(*view, call, caller), caller, knowledge.book());
    if (CommitLog(*view, book).HeadNumber() >= knowledge.min_commit()) return;
    RequireWanted(call);
    RequireRunning();
    writer_.AwaitWrite(generation);
  }
}

grpc::Status LedgerService::Append(grpc::ServerContext* call, const v1::AppendRequest* request,
                                   v1::AppendResponse* response) {
  return Serve("Append", *call,
               [&](const Caller& caller) { *response = Store(*call, caller, *request, false); });
}

grpc::Status LedgerService::AppendStream(
    grpc::ServerContext* call,
    grpc::ServerReaderWriter<v1::AppendResponse, v1::AppendRequest>* stream) {
  return Serve("AppendStream", *call, [&](const Caller& caller) {
    const Place place(streams_, kMaxStreams, "streams");
    // The next request is not read until this one is stored, so flow control slows the sender.
    for (v1::AppendRequest request; stream->Read(&request);) {
      RequireRunning();
      if (!stream->Write(Store(*call, caller, request, true))) throw Abandoned();
    }
  });
}

v1::AppendResponse LedgerService::Store(const grpc::ServerContext& call, const Caller& caller,
                                        const v1::AppendRequest& request, bool waits_for_room) {
  const std::vector<const v1::Event*> events = EventsOf(request);
  RequireRightsToSend(caller, events);
  v1::AppendResponse response;
  const auto submit = [&](Overlay& store) {
    for (v1::Receipt& receipt : Submit(store, {.events = events,
                                              .sender = caller.name,
                                              .time_micros = NowMicros(),
                                              .with_movements = request.dry_run()})) {
      *response.add_receipts() = std::move(receipt);
    }
    RequireRightsToRestate(caller, events, store);
  };
  if (request.dry_run()) {
    const Place place(queries_, kMaxQueries, "queries at once");
    for (const v1::Event* event : events) caller.Require(Grant::READ, event->book());
    const std::unique_ptr<View> view = writer_.Snapshot();
    Overlay dropped(view.get());
    submit(dropped);
  } else {
    writer_.Run(
        {submit, request.ByteSizeLong(), waits_for_room, [&] { return call.IsCancelled(); }});
  }
  return response;
}

grpc::Status LedgerService::WatchEntries(grpc::ServerContext* call,
                                         const v1::WatchEntriesRequest* request,
                                         grpc::ServerWriter<v1::WatchEntriesResponse>* stream) {
  return Serve("WatchEntries", *call,
               [&](const Caller& caller) { Watch(*call, caller, *request, *stream); });
}

void LedgerService::Watch(const grpc::ServerContext& call, const Caller& caller,
                          const v1::WatchEntriesRequest& request,
                          grpc::ServerWriter<v1::WatchEntriesResponse>& stream) {
  const Place place(streams_, kMaxStreams, "streams");
  RefuseUnknownFields(request);
  const BookId book =
      BookToAwait(ContextOf(*writer_.Snapshot(), call, caller), caller, request.book());
  v1::ListEntriesRequest list;
  list.mutable_knowledge()->set_book(book.text());
  *list.mutable_filter() = request.filter();
  v1::WatchEntriesResponse response;
  response.set_cursor(request.after());
  EntryRef next{1, 0};
  if (!request.after().empty()) {
    next = ParseEntryId(request.after());
    const std::unique_ptr<View> view = writer_.Snapshot();
    const CommitLog log(*view, book);
    if (next.commit > log.HeadNumber() || next.index >= log.Header(next.commit).entries.count) {
      throw NotFound(fmt::format("book {} has no entry {}; resume from a cursor of this store",
                                 book.text(), request.after()));
    }
    ++next.index;
  }
  stream.SendInitialMetadata();

  while (true) {
    RequireWanted(call);
    RequireRunning();
    const uint64_t generation = writer_.generation();
    std::unique_ptr<View> view = writer_.Snapshot();
    const uint64_t head = CommitLog(*view, book).HeadNumber();
    if (head < next.commit) {
      writer_.AwaitWrite(generation);
      continue;
    }
    list.set_page_token(Page::Token(head, next));
    v1::ListEntriesResponse page = Answer(ContextOf(*view, call, caller), list);
    // A slow reader must not hold a snapshot.
    view.reset();
    next = page.next_page_token().empty() ? EntryRef{head + 1, 0}
                                          : Page(0, page.next_page_token()).start();
    if (page.entries().empty()) continue;
    *response.mutable_basis() = page.basis();
    response.set_cursor(page.entries().rbegin()->id());
    response.mutable_entries()->Swap(page.mutable_entries());
    if (!stream.Write(response)) throw Abandoned();
  }
}

}  // namespace accrete
