#include "services/server/grpc/access.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "ledger/log/sha256.h"
#include "services/engine/reversals.h"
#include "services/engine/subject_runner.h"
#include "services/events/json.h"
#include "services/queries/queries.h"
#include "services/server/runtime/system.h"

namespace accrete {
namespace {

using Grant = v1::AccessList::Grant;

void Check(const v1::AccessList::Caller& caller, std::set<std::string>& credentials) {
  CheckName("name", caller.name());
  const std::string& hash = caller.token_sha256();
  if (hash.empty() && caller.certificate().empty()) {
    throw BadInput("it has no credential; add token_sha256 or certificate");
  }
  if (!hash.empty() &&
      (hash.size() != 64 || hash.find_first_not_of("0123456789abcdef") != std::string::npos)) {
    throw BadInput("token_sha256 is not 64 lower-case hexadecimal digits; take it from sha256sum");
  }
  for (const std::string& credential : {hash, caller.certificate()}) {
    if (!credential.empty() && !credentials.insert(credential).second) {
      throw BadInput("its credential is another caller's too; give each its own");
    }
  }
  for (const Grant& grant : caller.grants()) {
    if (grant.book().empty()) throw BadInput("a grant has no book; name one, or write \"*\"");
  }
}

bool NeedsClose(const v1::Event& event) {
  return event.has_period_closed() || event.has_period_locked() || event.has_period_reopened() ||
         event.has_check_acknowledged() || event.has_controls_set();
}

// Whether the latest commit changed the terms of a book that was open, and so restated it.
bool ChangedTerms(const EventSource& events) {
  const uint64_t head = events.log().HeadNumber();
  const std::optional<BookTerms> before = TermsAt(events, head - 1);
  return before && before != TermsAt(events, head);
}

// Reversing the opening takes every close out of force, and a manual entry has had four eyes on it.
bool UndoingNeedsClose(const EventSource& events, const v1::Event& reversal) {
  const std::optional<v1::Event> root = RootOf(events, reversal);
  return !root || NeedsClose(*root) || root->has_book_opened() ||
         root->has_manual_entry_proposed() || root->has_manual_entry_approved();
}

bool ApprovingNeedsClose(const EventSource& events, const v1::Event& approval) {
  const auto ref = events.Find(ParseEvent(approval, {}).Get<Countersignature>().target);
  const v1::Event target = events.Get(ref.value());
  return target.has_event_reversed() ? UndoingNeedsClose(events, target) : NeedsClose(target);
}

// The right that these need depends on the event that they name.
bool NamesAnother(const v1::Event& event) {
  return event.has_event_reversed() || event.has_event_approved();
}

}  // namespace

bool Caller::May(Right right, const std::string& book) const {
  return listed == nullptr || std::ranges::any_of(listed->grants(), [&](const Grant& grant) {
           return (grant.book() == "*" || grant.book() == book) &&
                  std::count(grant.rights().begin(), grant.rights().end(), right) > 0;
         });
}

void Caller::Require(Right right, const std::string& book) const {
  if (May(right, book)) return;
  throw Forbidden(fmt::format("{} lacks the {} right on book \"{:.200}\"; ask for it", name,
                              Grant::Right_Name(right), book));
}

Access::Access(const std::string& path) {
  const std::string text = ReadSmallFile(path);
  v1::AccessList list;
  std::string place;
  try {
    JsonReader().Read(text, list);
    if (list.callers().empty()) throw BadInput("it lists no callers; add one");
    std::set<std::string> credentials;
    for (int i = 0; i < list.callers_size(); ++i) {
      place = fmt::format(" callers[{}]:", i);
      Check(list.callers(i), credentials);
    }
  } catch (const BadInput& bad) {
    throw BadInput(fmt::format("{}:{} {}", path, place, bad.what()));
  }
  list_ = std::move(list);
}

Caller Access::Identify(const std::optional<std::string>& token,
                        const std::vector<std::string>& certificate_names) const {
  if (!list_) {
    if (certificate_names.empty()) return {.name = "anonymous"};
    return {.name = certificate_names.front(), .authenticated = true};
  }
  // Only digests are compared, so the time that this takes tells nothing about a token.
  const std::string digest = token ? Hex(Sha256().Add(*token).Finish()) : "";
  for (const v1::AccessList::Caller& caller : list_->callers()) {
    const bool matches = token
                             ? caller.token_sha256() == digest
                             : !caller.certificate().empty() &&
                                   std::ranges::count(certificate_names, caller.certificate()) > 0;
    if (matches) return {.name = caller.name(), .authenticated = true, .listed = &caller};
  }
  throw Unauthenticated(
      "the caller is not known; send a listed bearer token or client certificate");
}

void RequireRightsToSend(const Caller& caller, std::span<const v1::Event* const> events) {
  for (const v1::Event* event : events) {
    const bool by_closer = NamesAnother(*event) && caller.May(Grant::CLOSE, event->book());
    caller.Require(NeedsClose(*event) || by_closer ? Grant::CLOSE : Grant::WRITE, event->book());
    if ((event->has_manual_entry_approved() || event->has_event_approved()) &&
        !caller.authenticated) {
      throw Forbidden(
          "an approval needs an authenticated caller; serve with --access or --tls-client-ca");
    }
  }
}

void RequireRightsToRestate(const Caller& caller, std::span<const v1::Event* const> events,
                            const View& view) {
  if (caller.listed == nullptr) return;
  for (const v1::Event* event : events) {
    if (event->has_book_opened() && ChangedTerms(EventSource(view, BookId(event->book()))))
      caller.Require(Grant::CLOSE, event->book());
    if (!NamesAnother(*event)) continue;
    const EventSource stored(view, BookId(event->book()));
    const bool closing = event->has_event_reversed() ? UndoingNeedsClose(stored, *event)
                                                     : ApprovingNeedsClose(stored, *event);
    caller.Require(closing ? Grant::CLOSE : Grant::WRITE, event->book());
  }
}

}  // namespace accrete
