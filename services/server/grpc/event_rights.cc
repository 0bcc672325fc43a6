#include "services/server/grpc/event_rights.h"

#include <algorithm>
#include <map>
#include <vector>

#include "services/engine/roots.h"
#include "services/engine/subject_index.h"
#include "services/engine/subject_runner.h"
#include "services/queries/queries.h"

namespace accrete {
namespace {

constexpr Right kWrite = v1::AccessList::Grant::WRITE;
constexpr Right kClose = v1::AccessList::Grant::CLOSE;

bool NeedsClose(const v1::Event& event) {
  return event.has_period_closed() || event.has_period_locked() || event.has_period_reopened() ||
         event.has_check_acknowledged() || event.has_controls_set();
}

// The right that these need depends on the event that they name.
bool NamesAnother(const v1::Event& event) {
  return event.has_event_reversed() || event.has_event_approved();
}

// One book, and the events of a request that are for it.
class BookRights {
 public:
  BookRights(const View& view, const BookId& book, std::span<const v1::Event* const> events)
      : stored_(view, book), head_(stored_.log().Head()), roots_(stored_, events) {}

  // Nothing for one that will be refused, and for a repeat, which is always safe.
  std::optional<Right> RightFor(const v1::Event& event) {
    try {
      const Right right = IsClosing(event) ? kClose : kWrite;
      return stored_.Find(IdentityOf(event)) ? std::nullopt : std::optional(right);
    } catch (const BadInput&) {
      return std::nullopt;
    }
  }

 private:
  bool IsClosing(const v1::Event& event) {
    const ParsedEvent parsed = ParseEvent(event, {});
    if (event.has_book_opened()) return Restates(parsed.Get<BookTerms>(), parsed.date);
    if (event.has_event_reversed()) return UndoingNeedsClose(event);
    const std::optional<EventRef> ref = stored_.Find(parsed.Get<Countersignature>().target);
    if (!ref) throw NotFound("the event to approve has not arrived");
    const v1::Event target = stored_.Get(*ref);
    return target.has_event_reversed() ? UndoingNeedsClose(target) : NeedsClose(target);
  }

  // The earliest opening is in force, unless it has another currency than the entries.
  [[nodiscard]] bool Restates(const BookTerms& terms, Date date) const {
    const std::vector<DatedRef> in_force =
        EventsOf(stored_.view(), stored_.book(), {Subject::Kind::kTerms}, head_.number);
    if (in_force.empty()) return head_.summary.locked_through.has_value();
    return date < in_force.front().date && terms != TermsAt(stored_, head_.number) &&
           (head_.summary.turnover.zero() || terms.currency == head_.summary.currency);
  }

  // Reversing the opening takes every close out of force. A manual entry has had four eyes on it,
  // and so have old balances once they are locked.
  bool UndoingNeedsClose(const v1::Event& reversal) {
    const v1::Event* root = roots_.Of(reversal);
    return root == nullptr || NeedsClose(*root) || root->has_book_opened() ||
           root->has_manual_entry_proposed() || root->has_manual_entry_approved() ||
           (root->has_old_balances_stated() &&
            Date::Parse(root->date()) <= head_.summary.locked_through);
  }

  EventSource stored_;
  CommitHeader head_;
  Roots roots_;
};

}  // namespace

void RequireRightsToSend(const Caller& caller, std::span<const v1::Event* const> events) {
  for (const v1::Event* event : events) {
    const bool by_closer = NamesAnother(*event) && caller.May(kClose, event->book());
    caller.Require(NeedsClose(*event) || by_closer ? kClose : kWrite, event->book());
    if ((event->has_manual_entry_approved() || event->has_event_approved()) &&
        !caller.authenticated) {
      throw Forbidden(
          "an approval needs an authenticated caller; serve with --access or --tls-client-ca");
    }
  }
}

void RequireRightsToRestate(const Caller& caller, std::span<const v1::Event* const> events,
                            const View& view) {
  const auto in_doubt = [&](const v1::Event* event) {
    return (event->has_book_opened() || NamesAnother(*event)) &&
           !(caller.May(kWrite, event->book()) && caller.May(kClose, event->book()));
  };
  if (std::ranges::none_of(events, in_doubt)) return;
  std::map<std::string_view, std::vector<const v1::Event*>> books;
  for (const v1::Event* event : events) books[event->book()].push_back(event);
  for (const auto& [name, own] : books) {
    // A name with a zero byte is no key. It is refused as malformed.
    if (name.find('\0') != std::string_view::npos || std::ranges::none_of(own, in_doubt)) continue;
    BookRights book(view, BookId(name), own);
    for (const v1::Event* event : own) {
      if (!in_doubt(event)) continue;
      if (const std::optional<Right> right = book.RightFor(*event))
        caller.Require(*right, event->book());
    }
  }
}

}  // namespace accrete
