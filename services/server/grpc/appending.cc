// Append and AppendStream: from a request to the writer of the node that owns its books.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "services/engine/receipt.h"
#include "services/events/content.h"
#include "services/server/grpc/call_watch.h"
#include "services/server/grpc/discretion.h"
#include "services/server/grpc/event_rights.h"
#include "services/server/grpc/ledger_service.h"

namespace accrete {
namespace {

std::vector<const v1::Event*> EventsOf(const v1::AppendRequest& request) {
  return {request.events().pointer_begin(), request.events().pointer_end()};
}

void CheckShape(const v1::AppendRequest& request) {
  if (request.events_size() > LedgerService::kMaxEventsPerRequest) {
    throw BadInput(fmt::format("the request has {} events; send {} at most at a time",
                               request.events_size(), LedgerService::kMaxEventsPerRequest));
  }
  const std::vector<const v1::Event*> events = EventsOf(request);
  std::vector<std::string> problems(events.size());
  InRanges(events.size(), 1024, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) {
      try {
        RefuseUnknownFields(*events[i]);
      } catch (const BadInput& bad) {
        problems[i] = bad.what();
      }
    }
  });
  std::vector<Refusal> refusals;
  for (size_t i = 0; i < problems.size(); ++i) {
    if (!problems[i].empty())
      refusals.push_back({i, Refusal::Kind::kMalformed, std::move(problems[i])});
  }
  if (!refusals.empty()) throw Refused(std::move(refusals));
  if (!v1::AppendRequest::GetReflection()->GetUnknownFields(request).empty())
    RefuseUnknownFields(request);
}

// The events of a request that belong to one shard.
struct Part {
  v1::AppendRequest request;
  std::vector<size_t> indexes;
};

}  // namespace

v1::AppendResponse LedgerService::StoreAnywhere(const Call& call, const v1::AppendRequest& request,
                                                bool waits_for_room) {
  CheckShape(request);
  RequireRightsToSend(call.caller, EventsOf(request));
  if (request.events().empty()) return {};
  const auto shard_of = [&](const v1::Event& event) {
    return writer_.ownership().ShardOf(event.book());
  };
  const int32_t first = shard_of(request.events(0));
  if (std::ranges::all_of(request.events(),
                          [&](const v1::Event& event) { return shard_of(event) == first; }))
    return StoreAt(first, call, request, waits_for_room);

  std::map<int32_t, Part> parts;
  for (int i = 0; i < request.events_size(); ++i) {
    Part& part = parts[shard_of(request.events(i))];
    *part.request.add_events() = request.events(i);
    part.request.set_dry_run(request.dry_run());
    part.request.set_strict(request.strict());
    part.indexes.push_back(static_cast<size_t>(i));
  }
  // No write spans two shards. So every part is checked before any is stored.
  Call rehearsing = call;
  rehearsing.rehearsal = true;
  v1::AppendResponse response;
  for (const Call* pass : {&std::as_const(rehearsing), &call}) {
    for (const auto& [shard, part] : parts) {
      try {
        response.MergeFrom(StoreAt(shard, *pass, part.request, waits_for_room));
      } catch (const Refused& refused) {
        if (!response.receipts().empty() && !request.dry_run())
          throw Failure("some books were stored, and another changed meanwhile; send all again");
        std::vector<Refusal> refusals = refused.refusals();
        for (Refusal& refusal : refusals) refusal.index = part.indexes.at(refusal.index);
        throw Refused(std::move(refusals));
      }
    }
  }
  std::sort(response.mutable_receipts()->pointer_begin(),
            response.mutable_receipts()->pointer_end(),
            [](const v1::Receipt* one, const v1::Receipt* other) {
              return one->basis().book() < other->basis().book();
            });
  return response;
}

v1::AppendResponse LedgerService::StoreAt(int32_t shard, const Call& call,
                                          const v1::AppendRequest& request, bool waits_for_room) {
  v1::AppendResponse response;
  const auto forward = [&](Stub& peer, grpc::ClientContext& context) {
    if (!waits_for_room) return peer.Append(&context, request, &response);
    const auto stream = peer.AppendStream(&context);
    stream->WriteLast(request, {});
    stream->Read(&response);
    return stream->Finish();
  };
  router_.Route(
      call, shard, [&] { response = StoreHere(shard, call, request, waits_for_room); }, forward);
  return response;
}

v1::AppendResponse LedgerService::StoreHere(int32_t shard, const Call& call,
                                            const v1::AppendRequest& request, bool waits_for_room) {
  const std::vector<const v1::Event*> events = EventsOf(request);
  const WireEvents wire(events);
  v1::AppendResponse response;
  const CallWatch watch(call);
  const auto submit = [&](Overlay& store, IdentityFilters* filters) {
    const auto may_read = [&](const BookId& book) {
      return call.caller.May(v1::AccessList::Grant::READ, book.text());
    };
    const auto may_name = [&](const BookId& book) {
      return may_read(book) || call.caller.May(v1::AccessList::Grant::WRITE, book.text());
    };
    RequireRightsToRestate(call.caller, events, store);
    Discretion discretion(call.caller, wire.events());
    std::vector<v1::Receipt> receipts;
    try {
      receipts = Submit(store, {.events = wire.events(),
                                .sender = call.caller.name,
                                .time_micros = NowMicros(),
                                .with_movements = request.dry_run(),
                                .filters = filters,
                                .may_name = may_name,
                                .may_read = may_read,
                                .progress = watch.progress(),
                                .work_limit = writer_.work_limit()});
    } catch (const Refused& refused) {
      throw discretion.AppliedTo(refused);
    }
    for (v1::Receipt& receipt : receipts) discretion.ApplyTo(receipt);
    if (request.strict()) RequireNoWarnings(receipts, wire.events());
    if (call.rehearsal) return;
    for (v1::Receipt& receipt : receipts) *response.add_receipts() = std::move(receipt);
  };
  if (!request.dry_run() && !call.rehearsal) {
    // What will be denied never reaches the writer. That looks again, as the book may have changed.
    RequireRightsToRestate(call.caller, events, *writer_.Snapshot());
    writer_.Run({[&](Overlay& store) { submit(store, &writer_.filters()); }, request.ByteSizeLong(),
                 waits_for_room, call.given_up, shard});
    return response;
  }
  const Place place(queries_);
  if (request.dry_run()) {
    for (const v1::Event* event : events)
      call.caller.Require(v1::AccessList::Grant::READ, event->book());
  }
  const std::unique_ptr<View> view = writer_.Snapshot();
  Overlay dropped(view.get());
  submit(dropped, nullptr);
  return response;
}

}  // namespace accrete
