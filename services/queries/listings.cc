// The paged lists: entries, pending events, commits and events.
#include <set>

#include "projections/journal.h"
#include "projections/pending.h"
#include "services/queries/scope.h"

namespace accrete {

v1::ListEntriesResponse Answer(const QueryContext& context, const v1::ListEntriesRequest& request) {
  const DateRange dates(request.from(), request.as_of());
  const Filter filter = FilterOf(request.filter());
  Page page(request.page_size(), request.page_token());
  const Scope scope(context, page.Pin(request.knowledge()));
  v1::ListEntriesResponse response;
  *response.mutable_basis() = scope.basis();
  const std::set<std::string> except(request.except_steps().begin(), request.except_steps().end());
  CommitHeader header;
  ScanEntriesBooked(
      scope.events.log(), page.start(), scope.known.number, dates.from, dates.through,
      [&](EntryRef ref, const Entry& entry) {
        if (!filter.Admits(entry)) return true;
        if (except.contains(entry.header().step.text())) return true;
        if (page.full()) {
          response.set_next_page_token(Page::Token(scope.known.number, ref));
          return false;
        }
        if (header.number != ref.commit) header = scope.events.log().Header(ref.commit);
        page.Count(*response.add_entries() = JournalEntryOf(scope.events, header, ref, entry));
        return true;
      });
  return response;
}

v1::ListPendingResponse Answer(const QueryContext& context, const v1::ListPendingRequest& request) {
  const DateRange dates("", request.as_of());
  Page page(request.page_size(), request.page_token());
  const Scope scope(context, page.Pin(request.knowledge()));
  v1::ListPendingResponse response;
  *response.mutable_basis() = scope.basis();
  if (scope.known.summary.pending_events == 0) return response;
  EventRef last;
  ScanPending(context.view, scope.book(), scope.known.number,
              {page.start().commit, page.start().index}, [&](const Pending& pending) {
                if (!dates.Holds(pending.date)) return true;
                // A token names an event, so a page ends between events.
                if (page.full() && pending.event != last) {
                  response.set_next_page_token(
                      Page::Token(scope.known.number, {pending.event.commit, pending.event.index}));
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
  uint64_t number = std::max<uint64_t>(page.start().commit, 1);
  for (; number <= scope.known.number && !page.full(); ++number) {
    page.Count(*response.add_commits() = SummaryOf(scope.events.log().Header(number)));
  }
  if (number <= scope.known.number) {
    response.set_next_page_token(Page::Token(scope.known.number, {number, 0}));
  }
  return response;
}

v1::ListEventsResponse Answer(const QueryContext& context, const v1::ListEventsRequest& request) {
  const DateRange dates(request.from(), request.as_of());
  Page page(request.page_size(), request.page_token());
  const Scope scope(context, page.Pin(request.knowledge()));
  v1::ListEventsResponse response;
  *response.mutable_basis() = scope.basis();
  const auto consider = [&](EventRef ref) {
    v1::Event event = scope.events.Get(ref);
    if (!dates.Holds(Date::Parse(event.date()))) return;
    if (!request.source().empty() && event.source() != request.source()) return;
    v1::ListEventsResponse::Item& item = *response.add_events();
    item.set_commit(ref.commit);
    *item.mutable_event() = std::move(event);
    page.Count(item);
  };
  if (!request.id().empty()) {
    const std::optional<EventRef> ref = scope.events.Find({request.source(), request.id()});
    if (ref && ref->commit <= scope.known.number) consider(*ref);
    return response;
  }
  for (EventRef ref{page.start().commit, page.start().index}; ref.commit <= scope.known.number;
       ref = {ref.commit + 1, 0}) {
    for (const uint32_t count = scope.events.log().Header(ref.commit).events.count;
         ref.index < count; ++ref.index) {
      if (page.full()) {
        response.set_next_page_token(Page::Token(scope.known.number, {ref.commit, ref.index}));
        return response;
      }
      consider(ref);
    }
  }
  return response;
}

}  // namespace accrete
