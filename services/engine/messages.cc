#include "services/engine/messages.h"

#include <fmt/core.h>
#include <google/protobuf/util/time_util.h>

#include <charconv>

#include "ledger/log/sha256.h"
#include "services/events/content.h"

namespace accrete {

using google::protobuf::util::TimeUtil;

std::string FormatTime(int64_t micros) {
  return TimeUtil::ToString(TimeUtil::MicrosecondsToTimestamp(micros));
}

int64_t ParseTime(const std::string& text) {
  google::protobuf::Timestamp time;
  if (!TimeUtil::FromString(text, &time)) {
    throw BadInput(fmt::format(
        "\"{:.60}\" is neither a commit nor a time with its offset; write it as 12 or as "
        "2022-01-15T17:00:00+01:00",
        text));
  }
  return TimeUtil::TimestampToMicroseconds(time);
}

std::string FormatEntryId(EntryRef ref) { return fmt::format("{}.{}", ref.commit, ref.index); }

EntryRef ParseEntryId(std::string_view text) {
  EntryRef ref;
  const auto [point, error] = std::from_chars(text.begin(), text.end(), ref.commit);
  if (error == std::errc() && point != text.end())
    std::from_chars(point + 1, text.end(), ref.index);
  if (FormatEntryId(ref) != text) {
    throw BadInput(fmt::format(
        "\"{:.40}\" is not a place in the journal; write it as the journal does, as in 3.17",
        text));
  }
  return ref;
}

v1::Basis BasisOf(const BookId& book, const CommitHeader& header) {
  v1::Basis basis;
  basis.set_book(book.text());
  basis.set_commit(header.number);
  basis.set_hash(Hex(header.hash));
  if (header.number > 0) basis.set_time(FormatTime(header.time_micros));
  basis.set_currency(header.summary.currency.code());
  return basis;
}

v1::EventLabel LabelOf(const v1::Event& event, EventRef ref) {
  v1::EventLabel label;
  label.set_id(event.id());
  label.set_source(event.source());
  label.set_kind(KindOf(event));
  label.set_date(event.date());
  label.set_commit(ref.commit);
  return label;
}

v1::PendingEvent PendingOf(const EventSource& events, const Pending& item) {
  v1::PendingEvent pending;
  *pending.mutable_event() = LabelOf(events, item.event);
  pending.set_subject(item.subject);
  pending.set_reason(item.reason);
  return pending;
}

v1::JournalEntry JournalEntryOf(const EventSource& events, const CommitHeader& commit_header,
                                EntryRef ref, const Entry& entry) {
  const EntryHeader& header = entry.header();
  v1::JournalEntry message;
  message.set_id(FormatEntryId(ref));
  message.set_book(events.book().text());
  message.set_commit(ref.commit);
  message.set_date(entry.booked_on().ToString());
  if (entry.booked_on() != header.date) message.set_deferred_from(header.date.ToString());
  message.set_step(header.step.text());
  SetDimensions(header.dimensions, message);
  message.set_memo(header.memo);
  const v1::Event event = events.Get(header.event);
  *message.mutable_event() = LabelOf(event, header.event);
  message.set_policy(std::string(TextIn(event, "policy")));
  if (const std::optional<uint32_t> index = entry.corrected_by()) {
    *message.mutable_corrected_by() = LabelOf(events, {ref.commit, *index});
  }
  message.set_rules_upgrade(commit_header.kind == CommitHeader::Kind::kRulesUpgrade);
  message.set_currency(commit_header.summary.currency.code());
  for (const Posting& posting : entry.postings()) {
    v1::JournalEntry::Posting& line = *message.add_postings();
    line.set_account(posting.account.text());
    line.set_amount(commit_header.summary.currency.Format(posting.amount));
  }
  return message;
}

v1::Balance BalanceOf(const BalanceKey& key, Money amount, const Currency& currency) {
  v1::Balance balance;
  balance.set_account(key.account.text());
  balance.set_balance(currency.Format(amount));
  SetDimensions(key.dimensions, balance);
  balance.set_step(key.step.text());
  return balance;
}

void AddBalances(const std::map<BalanceKey, Money>& balances, const Currency& currency,
                 google::protobuf::RepeatedPtrField<v1::Balance>& to) {
  for (const auto& [key, amount] : balances) {
    if (!amount.zero()) *to.Add() = BalanceOf(key, amount, currency);
  }
}

}  // namespace accrete
