#include "services/server/grpc/ledger_service.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "services/audit/checkpoint.h"
#include "services/events/content.h"
#include "services/queries/backend.h"
#include "services/queries/scope.h"
#include "services/queries/watched_view.h"
#include "services/server/grpc/call_watch.h"

namespace accrete {
namespace {

using Grant = v1::AccessList::Grant;

constexpr std::chrono::seconds kLongestWaitForCommit(10);

QueryContext ContextOf(const View& view, const Call& call, const Ownership& ownership,
                       std::optional<int32_t> shard = {}) {
  return {
      .view = view,
      .may_read = [&call](const BookId& book) { return call.caller.May(Grant::READ, book.text()); },
      .owns =
          [&ownership, shard](const BookId& book) {
            return shard ? ownership.ShardOf(book.text()) == shard : ownership.Owns(book.text());
          }};
}

auto AnswerCall(const View& view, const Call& call, const auto& request, const Ownership& ownership,
                std::optional<int32_t> shard = {}) {
  const CallWatch watch(call);
  const WatchedView watched(view, [&] { watch.Check(); });
  QueryContext context = ContextOf(watched, call, ownership, shard);
  context.progress = watch.progress();
  return Answer(context, request);
}

}  // namespace

// Answers one call's queries, each from the node that owns its book.
class LedgerService::Routed final : public Backend {
 public:
  Routed(LedgerService& service, const Call& call)
      : service_(service), call_(call), ownership_(service.writer_.ownership()) {}

#define ACCRETE_ASK_OWNER(Name)                                       \
  v1::Name##Response Ask(const v1::Name##Request& request) override { \
    return AskOwner(&Stub::Name, request);                            \
  }
  ACCRETE_QUERIES(ACCRETE_ASK_OWNER)

  v1::ConsolidateResponse Consolidate(const v1::ConsolidateRequest& request) override {
    // Otherwise a book that the caller may not read would be left out.
    if (request.books().empty()) call_.caller.Require(Grant::READ, "*");
    return Backend::Consolidate(request);
  }

  // The named book, which need not exist yet, or else the only one.
  std::string BookFor(const std::string& name) {
    if (!name.empty()) {
      CheckName("book", name);
      call_.caller.Require(Grant::READ, name);
      return name;
    }
    if (!ownership_.clustered())
      return ChooseBook(ContextOf(*service_.writer_.Snapshot(), call_, ownership_), name).text();
    const v1::GetStatusResponse all = Ask(v1::GetStatusRequest());
    std::vector<std::string> books;
    for (const v1::BookStatus& book : all.books()) books.push_back(book.basis().book());
    return ChooseAmong(books, name).text();
  }

 private:
  template <typename Request, typename Response>
  using Method = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&, Response*);

  template <typename Request, typename Response>
  Response AskOwner(Method<Request, Response> method, Request request) {
    v1::Knowledge& knowledge = *request.mutable_knowledge();
    if constexpr (std::is_same_v<Request, v1::GetStatusRequest>) {
      if (knowledge.book().empty() && !knowledge.has_commit() && knowledge.min_commit() == 0)
        return AskAll(request);
    }
    knowledge.set_book(BookFor(knowledge.book()));
    return AskShard(ownership_.ShardOf(knowledge.book()), method, request);
  }

  v1::GetStatusResponse AskAll(const v1::GetStatusRequest& request) {
    v1::GetStatusResponse all;
    for (int32_t shard = 0; shard < ownership_.shards(); ++shard) {
      if (call_.forwarded_for.value_or(shard) == shard)
        all.MergeFrom(AskShard(shard, &Stub::GetStatus, request));
    }
    std::sort(all.mutable_books()->pointer_begin(), all.mutable_books()->pointer_end(),
              [](const v1::BookStatus* one, const v1::BookStatus* other) {
                return one->basis().book() < other->basis().book();
              });
    return all;
  }

  template <typename Request, typename Response>
  Response AskShard(int32_t shard, Method<Request, Response> method, const Request& request) {
    Response response;
    const auto here = [&] {
      const Place place(service_.queries_);
      service_.AwaitCommit(call_, request.knowledge());
      if (const auto time = TimeNamedIn(request)) service_.AwaitTime(call_, shard, *time);
      response = AnswerCall(*service_.writer_.Snapshot(), call_, request, ownership_, shard);
    };
    service_.router_.Route(call_, shard, here, [&](Stub& peer, grpc::ClientContext& context) {
      return (peer.*method)(&context, request, &response);
    });
    return response;
  }

  LedgerService& service_;
  const Call& call_;
  const Ownership& ownership_;
};

void LedgerService::RequireRunning() const {
  if (shutdown_.requested()) throw Failure("the server is stopping; try again when it is back");
}

std::unique_ptr<Backend> LedgerService::Open(const Call& call) {
  RequireRunning();
  return std::make_unique<Routed>(*this, call);
}

#define ACCRETE_DEFINE_METHOD(Name)                                                            \
  v1::Name##Response LedgerService::Name(const Call& call, const v1::Name##Request& request) { \
    return Routed(*this, call).Ask(request);                                                   \
  }
ACCRETE_QUERIES(ACCRETE_DEFINE_METHOD)

v1::ConsolidateResponse LedgerService::Consolidate(const Call& call,
                                                   const v1::ConsolidateRequest& request) {
  return Routed(*this, call).Consolidate(request);
}

v1::SignHeadResponse LedgerService::SignHead(const Call& call, const v1::SignHeadRequest& request) {
  if (!signing_key_)
    throw HeldBack("the server has no key to sign with; start it with --signing-key");
  if (!request.knowledge().with_events().empty())
    throw BadInput("only what is stored can be signed; remove with_events");
  v1::GetStatusRequest status;
  *status.mutable_knowledge() = request.knowledge();
  return SignHeads(Routed(*this, call).Ask(status), *signing_key_);
}

void LedgerService::AwaitCommit(const Call& call, const v1::Knowledge& knowledge) const {
  const auto limit = std::chrono::steady_clock::now() + kLongestWaitForCommit;
  while (knowledge.min_commit() > 0 && std::chrono::steady_clock::now() < limit) {
    const uint64_t generation = writer_.generation();
    if (CommitLog(*writer_.Snapshot(), BookId(knowledge.book())).HeadNumber() >=
        knowledge.min_commit())
      return;
    call.RequireWanted();
    RequireRunning();
    if (!writer_.ownership().Owns(knowledge.book()))
      throw NotOwner(writer_.ownership().ShardOf(knowledge.book()));
    writer_.AwaitWrite(generation);
  }
}

void LedgerService::AwaitTime(const Call& call, int32_t shard, int64_t micros) const {
  for (uint64_t seen = writer_.generation(); writer_.IsTimeClaimed(micros);
       seen = writer_.generation()) {
    call.RequireWanted();
    writer_.AwaitWrite(seen);
  }
  // A write that failed may have taken effect elsewhere, and so may another owner's.
  RequireRunning();
  if (!writer_.ownership().WasOursAt(shard, micros)) throw NotOwner(shard);
}

void LedgerService::WatchEntries(const Call& call, const v1::WatchEntriesRequest& request,
                                 grpc::ServerWriter<v1::WatchEntriesResponse>& stream) {
  v1::WatchEntriesRequest rest = request;
  rest.set_book(Routed(*this, call).BookFor(request.book()));
  bool started = false;
  const auto relay = [&](Stub& peer, grpc::ClientContext& onward) {
    const auto entries = peer.WatchEntries(&onward, rest);
    entries->WaitForInitialMetadata();
    if (!std::exchange(started, true)) stream.SendInitialMetadata();
    for (v1::WatchEntriesResponse response; entries->Read(&response);
         rest.set_after(response.cursor())) {
      if (!stream.Write(response)) onward.TryCancel();
    }
    return entries->Finish();
  };
  router_.Route(
      call, writer_.ownership().ShardOf(rest.book()),
      [&] { WatchHere(call, rest, stream, started); }, relay);
}

void LedgerService::WatchHere(const Call& call, v1::WatchEntriesRequest& request,
                              grpc::ServerWriter<v1::WatchEntriesResponse>& stream, bool& started) {
  const BookId book(request.book());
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
  if (!std::exchange(started, true)) stream.SendInitialMetadata();

  while (true) {
    call.RequireWanted();
    if (!writer_.ownership().Owns(book.text()))
      throw NotOwner(writer_.ownership().ShardOf(book.text()));
    RequireRunning();
    const uint64_t generation = writer_.generation();
    std::unique_ptr<View> view = writer_.Snapshot();
    const uint64_t head = CommitLog(*view, book).HeadNumber();
    if (head < next.commit) {
      writer_.AwaitWrite(generation);
      continue;
    }
    list.set_page_token(Page::Token(head, next));
    v1::ListEntriesResponse page = AnswerCall(*view, call, list, writer_.ownership());
    // A slow reader must not hold a snapshot.
    view.reset();
    next = page.next_page_token().empty() ? EntryRef{head + 1, 0}
                                          : Page(0, page.next_page_token()).start();
    if (page.entries().empty()) continue;
    *response.mutable_basis() = page.basis();
    response.set_cursor(page.entries().rbegin()->id());
    response.mutable_entries()->Swap(page.mutable_entries());
    if (!stream.Write(response)) throw Abandoned();
    request.set_after(response.cursor());
  }
}

}  // namespace accrete
