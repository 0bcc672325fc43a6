// The paged lists: entries, pending events, commits and events.
#include <set>

#include "ledger/log/pages.h"
#include "projections/journal.h"
#include "projections/pending.h"
#include "services/engine/policies.h"
#include "services/engine/reversals.h"
#include "services/events/content.h"
#include "services/queries/selection.h"

namespace accrete {
namespace {

std::optional<EventRef> FindKnown(const Scope& scope, const Identity& identity) {
  const std::optional<EventRef> ref = scope.events.Find(identity);
  return ref && ref->commit <= scope.known.number ? ref : std::nullopt;
}

// Its own commit may have corrected anything. A later one can only have posted to its subject.
void ScanEntriesOfEvent(const Scope& scope, const Identity& identity, EntryRef from,
                        const std::function<bool(EntryRef, const Entry&)>& visit) {
  const std::optional<EventRef> event = FindKnown(scope, identity);
  if (!event)
    throw NotFound("there is no event " + identity.Quoted() + "; check its id and its source");
  bool more = true;
  const auto take = [&](EntryRef ref, const Entry& entry) {
    const bool own = entry.header().event == *event ||
                     (ref.commit == event->commit && entry.corrected_by() == event->index);
    return more = !own || visit(ref, entry);
  };
  const CommitLog& log = scope.events.log();
  log.ScanEntries(std::max(from, EntryRef{event->commit, 0}), event->commit, take);
  const v1::Event sent = scope.events.Get(*event);
  const std::string subject(TextIn(sent, sent.has_asset_bought() ? "lot" : "group"));
  if (more)
    log.ScanEntries(std::max(from, EntryRef{event->commit + 1, 0}), scope.known.number, take,
                    subject);
}

void AddStanding(const Scope& scope, EventRef event, v1::ListEventsResponse::Item& item) {
  item.set_reversed(WasReversed(scope.events, event, scope.known.number));
  ScanPending(scope.view(), scope.book(), scope.known.number, event, [&](const Pending& pending) {
    if (pending.event == event) item.add_pending_reasons(pending.reason);
    return pending.event == event;
  });
}

}  // namespace

v1::ListEntriesResponse Answer(const QueryContext& context, const v1::ListEntriesRequest& request) {
  const DateRange dates(request.from(), request.as_of());
  Page page(request.page_size(), request.page_token());
  const Scope scope(context, page.Pin(request.knowledge()));
  const Filter filter = FilterOf(request.filter(), scope, dates.through, Policies::kLeftToCaller);
  v1::ListEntriesResponse response;
  *response.mutable_basis() = scope.basis();
  const std::set<std::string> except(request.except_steps().begin(), request.except_steps().end());
  CommitHeader header;
  const auto take = [&](EntryRef ref, const Entry& entry) {
    if (!dates.Holds(entry.booked_on()) || !filter.Admits(entry)) return true;
    if (except.contains(entry.header().step.text())) return true;
    if (page.full()) {
      response.set_next_page_token(scope.PageToken(ref));
      return false;
    }
    if (header.number != ref.commit) header = scope.events.log().Header(ref.commit);
    page.Count(*response.add_entries() = JournalEntryOf(scope.events, header, ref, entry));
    return true;
  };
  const std::string& policy = request.filter().policy();
  if (!request.event_id().empty()) {
    if (!policy.empty()) throw BadInput("an event has one policy at most; remove the policy");
    ScanEntriesOfEvent(scope, {request.event_source(), request.event_id()}, page.start(), take);
  } else if (!request.event_source().empty()) {
    throw BadInput("a source goes with the id of an event; give that too");
  } else if (!policy.empty()) {
    ScanEntriesOfPolicy(scope.events, policy, page.start(), scope.known.number, take);
  } else {
    ScanEntriesBooked(scope.events.log(), page.start(), scope.known.number, dates.from,
                      dates.through, take, filter.SubjectName());
  }
  return response;
}

v1::ListPendingResponse Answer(const QueryContext& context, const v1::ListPendingRequest& request) {
  const DateRange dates("", request.as_of());
  Page page(request.page_size(), request.page_token());
  const Scope scope(context, page.Pin(request.knowledge()));
  v1::ListPendingResponse response;
  *response.mutable_basis() = scope.basis();
  const SubjectFilter filter(request.filter(), scope, dates.through);
  if (scope.known.summary.pending_events == 0) return response;
  EventRef last;
  ScanPending(scope.view(), scope.book(), scope.known.number,
              {page.start().commit, page.start().index}, [&](const Pending& pending) {
                if (!dates.Holds(pending.date) ||
                    !filter.Admits(pending.subject).value_or(filter.AdmitsAll()))
                  return true;
                // A token names an event, so a page ends between events.
                if (page.full() && pending.event != last) {
                  response.set_next_page_token(
                      scope.PageToken({pending.event.commit, pending.event.index}));
                  return false;
                }
                last = pending.event;
                page.Count(*response.add_pending() = PendingOf(scope.events, pending));
                return true;
              });
  return response;
}

v1::ListCommitsResponse Answer(const QueryContext& context, const v1::ListCommitsRequest& request) {
  Page page(request.page_size(), request.page_token());
  const Scope scope(context, page.Pin(request.knowledge()));
  v1::ListCommitsResponse response;
  *response.mutable_basis() = scope.basis();
  uint64_t number =
      std::max(page.start().commit, std::min(request.since_commit(), scope.known.number) + 1);
  for (; number <= scope.known.number && !page.full(); ++number) {
    page.Count(*response.add_commits() = SummaryOf(scope.events.log().Header(number)));
    // No hash covers what is only supposed.
    if (number > response.basis().commit()) response.mutable_commits()->rbegin()->clear_hash();
  }
  if (number <= scope.known.number) {
    response.set_next_page_token(scope.PageToken({number, 0}));
  }
  return response;
}

v1::ListEventsResponse Answer(const QueryContext& context, const v1::ListEventsRequest& request) {
  const DateRange dates(request.from(), request.as_of());
  Page page(request.page_size(), request.page_token());
  const Scope scope(context, page.Pin(request.knowledge()));
  v1::ListEventsResponse response;
  *response.mutable_basis() = scope.basis();
  const SubjectFilter filter(request.filter(), scope, dates.through, Policies::kLeftToCaller);
  const std::string& policy = request.filter().policy();
  const std::string& named =
      request.filter().group().empty() ? request.filter().lot() : request.filter().group();
  CommitHeader header;
  const auto consider = [&](EventRef ref, std::string_view bytes) {
    if (!Holds(bytes, named)) return;
    const WireEvent wire(bytes);
    if (!dates.Holds(Date::Parse(wire.date))) return;
    if (!request.source().empty() && wire.source != request.source()) return;
    v1::Event event = wire.Decoded();
    const bool of_policy = request.id().empty() || TextIn(event, "policy") == policy;
    if (!policy.empty() && !of_policy) return;
    if (!filter.AdmitsAll() && !filter.Admits(TextIn(event, "group"), TextIn(event, "lot"))) return;
    v1::ListEventsResponse::Item& item = *response.add_events();
    if (header.number != ref.commit) header = scope.events.log().Header(ref.commit);
    item.set_commit(ref.commit);
    item.set_sender(header.sender);
    item.set_time(FormatTime(header.time_micros));
    *item.mutable_event() = std::move(event);
    page.Count(item);
  };
  const CommitLog& log = scope.events.log();
  if (!request.id().empty()) {
    const std::optional<EventRef> ref = FindKnown(scope, {request.source(), request.id()});
    if (ref) log.WithEvent(*ref, std::bind_front(consider, *ref));
    if (ref && !response.events().empty()) AddStanding(scope, *ref, *response.mutable_events(0));
    return response;
  }
  const auto take = [&](EventRef ref, std::string_view bytes) {
    if (page.full()) {
      response.set_next_page_token(scope.PageToken({ref.commit, ref.index}));
      return false;
    }
    consider(ref, bytes);
    return true;
  };
  const EventRef first{page.start().commit, page.start().index};
  if (policy.empty()) {
    log.ScanEvents(first, scope.known.number, take);
  } else {
    ScanEventsOfPolicy(scope.events, policy, first, scope.known.number, [&](EventRef ref) {
      bool more = true;
      log.WithEvent(ref, [&](std::string_view bytes) { more = take(ref, bytes); });
      return more;
    });
  }
  return response;
}

}  // namespace accrete
