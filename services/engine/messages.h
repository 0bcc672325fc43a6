// The ledger's own types as messages of the public API.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "accrete/v1/queries.pb.h"
#include "projections/balances.h"
#include "services/engine/event_source.h"

namespace accrete {

// How many pending events, and how many warnings, a receipt lists.
inline constexpr int kMaxListedInReceipt = 100;

// RFC 3339. Parsing needs the offset, and throws BadInput.
std::string FormatTime(int64_t micros);
int64_t ParseTime(const std::string& text);

// "COMMIT.INDEX". Parsing throws BadInput.
std::string FormatEntryId(EntryRef ref);
EntryRef ParseEntryId(std::string_view text);

v1::Basis BasisOf(const BookId& book, const CommitHeader& header);
v1::EventLabel LabelOf(const v1::Event& event, EventRef ref);
inline v1::EventLabel LabelOf(const EventSource& events, EventRef ref) {
  return LabelOf(events.Get(ref), ref);
}
v1::PendingEvent PendingOf(const EventSource& events, const Pending& item);
// `commit_header` is that of the entry's commit.
v1::JournalEntry JournalEntryOf(const EventSource& events, const CommitHeader& commit_header,
                                EntryRef ref, const Entry& entry);

// Leaves out balances of zero.
void AddBalances(const std::map<BalanceKey, Money>& balances, const Currency& currency,
                 google::protobuf::RepeatedPtrField<v1::Balance>& to);

// For any message with the four fields.
template <typename Message>
void SetDimensions(const Dimensions& dimensions, Message& message) {
  message.set_group(dimensions.group.text());
  message.set_portfolio(dimensions.portfolio.text());
  message.set_lot(dimensions.lot.text());
  message.set_pool(dimensions.pool.text());
}
v1::Balance BalanceOf(const BalanceKey& key, Money amount, const Currency& currency);

}  // namespace accrete
