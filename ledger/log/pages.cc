#include "ledger/log/pages.h"

#include <absl/container/flat_hash_map.h>
#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/io/zero_copy_stream_impl_lite.h>
#include <cstring>

#include <algorithm>
#include <map>
#include <utility>

#include "accrete/v1/log.pb.h"
#include "ledger/base/error.h"
#include "ledger/log/sha256.h"
#include "ledger/log/stored_message.h"

namespace accrete {
namespace {

constexpr uint32_t kEventTag = v1::EventPage::kEventsFieldNumber << 3 | 2;

template <typename Column>
decltype(auto) At(const Column& column, int64_t index) {
  if (index < 0 || index >= std::ssize(column)) throw Damage("a page of entries is inconsistent");
  return column.begin()[index];
}

void Fill(const Dimensions& from, v1::StoredDimensions& to) {
  to.set_group(from.group.text());
  to.set_portfolio(from.portfolio.text());
  to.set_lot(from.lot.text());
  to.set_pool(from.pool.text());
}

Dimensions Load(const v1::StoredDimensions& from) {
  return {GroupId(from.group()), PortfolioId(from.portfolio()), LotId(from.lot()),
          PoolId(from.pool())};
}

using StoredFigures = google::protobuf::RepeatedPtrField<v1::StoredFigure>;

void Fill(const std::vector<Figure>& from, StoredFigures& to) {
  for (const auto& [name, amount] : from) {
    v1::StoredFigure& figure = *to.Add();
    figure.set_name(name);
    figure.set_amount(amount.minor());
  }
}

std::vector<Figure> Load(const StoredFigures& from) {
  std::vector<Figure> figures;
  for (const v1::StoredFigure& figure : from)
    figures.push_back({figure.name(), Money(figure.amount())});
  return figures;
}

void Fill(const Measurement& from, v1::StoredMeasurement& to) {
  Fill(from.dimensions, *to.mutable_dimensions());
  to.set_day(from.date.days());
  to.set_shown_from_day(from.shown_from.days());
  to.set_withdrawn(from.withdrawn);
  to.set_finance_method(from.finance_method);
  for (const std::string& name : from.outside_ifrs17) to.add_outside_ifrs17(name);
  to.set_future_cash_flows(from.future_cash_flows.minor());
  to.set_risk_adjustment(from.risk_adjustment.minor());
  to.set_csm(from.csm.minor());
  to.set_loss_component(from.loss_component.minor());
  to.set_accumulated_oci(from.accumulated_oci.minor());
  if (from.account_balance) to.set_account_balance(from.account_balance->minor());
  if (from.pnl_yield) to.set_pnl_yield(*from.pnl_yield);
  to.set_warning(from.warning);
  to.set_model(from.model);
  to.set_reinsurance(from.reinsurance);
  Fill(from.figures, *to.mutable_figures());
  Fill(from.totals, *to.mutable_totals());
  for (const std::string& change : from.method_changes) to.add_method_changes(change);
  if (!from.transition) return;
  v1::StoredTransition& transition = *to.mutable_transition();
  transition.set_approach(from.transition->approach);
  transition.set_issued_day(from.transition->issued_on.days());
  transition.set_reason(from.transition->reason);
  transition.set_oci_reset(from.transition->oci_reset);
}

Measurement Load(const v1::StoredMeasurement& from) {
  Measurement to{
      .dimensions = Load(from.dimensions()),
      .date = Date::FromDays(from.day()),
      .shown_from = Date::FromDays(from.shown_from_day()),
      .withdrawn = from.withdrawn(),
      .finance_method = from.finance_method(),
      .outside_ifrs17 = {from.outside_ifrs17().begin(), from.outside_ifrs17().end()},
      .future_cash_flows = Money(from.future_cash_flows()),
      .risk_adjustment = Money(from.risk_adjustment()),
      .csm = Money(from.csm()),
      .loss_component = Money(from.loss_component()),
      .accumulated_oci = Money(from.accumulated_oci()),
      .warning = from.warning(),
      .model = from.model(),
      .reinsurance = from.reinsurance(),
      .figures = Load(from.figures()),
      .totals = Load(from.totals()),
      .method_changes = {from.method_changes().begin(), from.method_changes().end()},
  };
  if (const v1::StoredTransition& stored = from.transition(); from.has_transition()) {
    to.transition = {stored.approach(), Date::FromDays(stored.issued_day()), stored.reason(),
                     stored.oci_reset()};
  }
  if (from.has_account_balance()) to.account_balance = Money(from.account_balance());
  if (from.has_pnl_yield()) to.pnl_yield = from.pnl_yield();
  return to;
}

void Fill(const CommitHeader::Part& from, v1::CommitHeader::Part& to) {
  to.set_count(from.count);
  to.set_sha256(from.sha256);
}

void Fill(const BookSummary& from, v1::BookStanding& to) {
  to.set_currency(from.currency.code());
  to.set_currency_decimals(static_cast<uint32_t>(from.currency.decimals()));
  to.set_events(from.events);
  to.set_pending_events(from.pending_events);
  if (from.locked_through) to.set_locked_through_day(from.locked_through->days());
  to.set_turnover(from.turnover.minor());
}

BookSummary Load(const v1::BookStanding& from) {
  BookSummary to{.currency = Currency(from.currency(), static_cast<int>(from.currency_decimals())),
                 .events = from.events(),
                 .pending_events = from.pending_events(),
                 .turnover = Money(from.turnover())};
  if (from.has_locked_through_day()) to.locked_through = Date::FromDays(from.locked_through_day());
  return to;
}

}  // namespace

// An EventPage is written and read in place, as its message would copy every event.
std::string EncodeEvents(std::span<const std::string> events) {
  std::string page;
  {
    google::protobuf::io::StringOutputStream stream(&page);
    google::protobuf::io::CodedOutputStream out(&stream);
    for (const std::string& event : events) {
      out.WriteTag(kEventTag);
      out.WriteVarint64(event.size());
      out.WriteString(event);
    }
  }
  return page;
}

std::vector<std::string_view> DecodeEvents(std::string_view page) {
  google::protobuf::io::CodedInputStream in(reinterpret_cast<const uint8_t*>(page.data()),
                                            static_cast<int>(page.size()));
  std::vector<std::string_view> events;
  while (static_cast<size_t>(in.CurrentPosition()) < page.size()) {
    int size = 0;
    if (in.ReadTag() != kEventTag || !in.ReadVarintSizeAsInt(&size) || !in.Skip(size))
      throw Damage("a stored page of events cannot be read");
    events.push_back(
        page.substr(static_cast<size_t>(in.CurrentPosition() - size), static_cast<size_t>(size)));
  }
  return events;
}

bool HoldsOneEvent(std::string_view page) {
  google::protobuf::io::CodedInputStream in(reinterpret_cast<const uint8_t*>(page.data()),
                                            static_cast<int>(page.size()));
  int size = 0;
  return in.ReadTag() == kEventTag && in.ReadVarintSizeAsInt(&size) &&
         size == std::ssize(page) - in.CurrentPosition();
}

std::string EncodeEntries(std::span<const Entry> entries) {
  v1::EntryPage page;
  // Steps, memos and accounts share one table.
  absl::flat_hash_map<Step, uint32_t> steps;
  absl::flat_hash_map<Account, uint32_t> accounts;
  std::map<std::string_view, uint32_t> texts;
  absl::flat_hash_map<Dimensions, uint32_t> dimensions;
  const auto text_index = [&](const std::string& text) {
    const auto [found, added] = texts.try_emplace(text, texts.size());
    if (added) page.add_text_table(text);
    return found->second;
  };
  const auto name_index = [&](auto& known, const auto& name) {
    const auto [found, added] = known.try_emplace(name);
    if (added) found->second = text_index(name.text());
    return found->second;
  };
  const uint32_t no_memo = text_index(InternedText::kNone.text);
  int64_t event_index = 0;
  for (const Entry& entry : entries) {
    const EntryHeader& header = entry.header();
    const auto [found, added] = dimensions.try_emplace(header.dimensions, dimensions.size());
    if (added) Fill(header.dimensions, *page.add_dimension_table());
    page.add_dimensions(found->second);
    page.add_days(entry.booked_on().days());
    page.add_days_deferred(entry.booked_on().days() - header.date.days());
    page.add_steps(name_index(steps, header.step));
    page.add_memos(header.memo.empty() ? no_memo : text_index(header.memo));
    page.add_event_commits(header.event.commit);
    page.add_event_index_changes(header.event.index - event_index);
    event_index = header.event.index;
    page.add_corrected_by(entry.corrected_by() ? *entry.corrected_by() + 1 : 0);
    page.add_posting_counts(static_cast<uint32_t>(entry.postings().size()));
    for (const Posting& posting : entry.postings()) {
      page.add_accounts(name_index(accounts, posting.account));
      page.add_amounts(posting.amount.minor());
    }
  }
  return page.SerializeAsString();
}

bool Holds(std::string_view bytes, std::string_view name) {
  return name.empty() || memmem(bytes.data(), bytes.size(), name.data(), name.size()) != nullptr;
}

std::vector<Entry> DecodeEntries(std::string_view page,
                                 const std::function<bool(uint32_t)>& wanted) {
  const auto parsed = ParseStored<v1::EntryPage>(page);
  const auto text = [&](uint32_t index) -> const std::string& {
    return At(parsed.text_table(), index);
  };
  std::vector<Entry> entries;
  std::vector<Dimensions> dimensions;
  if (!wanted) {
    entries.reserve(static_cast<size_t>(parsed.days_size()));
    for (const v1::StoredDimensions& stored : parsed.dimension_table())
      dimensions.push_back(Load(stored));
  }
  int64_t event_index = 0;
  int64_t posting = 0;
  for (int i = 0; i < parsed.days_size(); ++i) {
    event_index += At(parsed.event_index_changes(), i);
    if (wanted && !wanted(static_cast<uint32_t>(parsed.days_size() - 1 - i))) {
      posting += At(parsed.posting_counts(), i);
      continue;
    }
    const uint32_t subject = At(parsed.dimensions(), i);
    Lines lines;
    for (const int64_t end = posting + At(parsed.posting_counts(), i); posting < end; ++posting) {
      lines.Debit(text(At(parsed.accounts(), posting)), Money(At(parsed.amounts(), posting)));
    }
    if (!lines.Imbalance().zero()) throw Damage("a stored entry does not balance");
    const Date booked_on = Date::FromDays(parsed.days(i));
    EntryHeader header{
        .date = booked_on.PlusDays(-At(parsed.days_deferred(), i)),
        .step = Step(text(At(parsed.steps(), i))),
        .event = {At(parsed.event_commits(), i), static_cast<uint32_t>(event_index)},
        .dimensions =
            wanted ? Load(At(parsed.dimension_table(), subject)) : At(dimensions, subject),
        .memo = text(At(parsed.memos(), i)),
    };
    Entry& entry = entries.emplace_back(std::move(header), std::move(lines));
    entry.BookOn(booked_on);
    if (const uint32_t by = At(parsed.corrected_by(), i); by > 0) entry.MarkCorrectedBy(by - 1);
  }
  return entries;
}

std::string EncodeNotes(std::span<const Measurement> measurements,
                        std::span<const Pending> pending) {
  v1::NotePage page;
  for (const Measurement& measurement : measurements) Fill(measurement, *page.add_measurements());
  for (const Pending& item : pending) {
    v1::StoredPendingChange& change = *page.add_pending_changes();
    change.set_event_commit(item.event.commit);
    change.set_event_index(item.event.index);
    change.set_day(item.date.days());
    change.set_subject(item.subject);
    change.set_reason(item.reason);
  }
  return page.SerializeAsString();
}

void DecodeNotes(std::string_view page, Outcome& into) {
  const auto parsed = ParseStored<v1::NotePage>(page);
  for (const auto& stored : parsed.measurements()) into.measurements.push_back(Load(stored));
  for (const auto& change : parsed.pending_changes()) {
    into.pending.push_back({{change.event_commit(), change.event_index()},
                            Date::FromDays(change.day()),
                            change.subject(),
                            change.reason()});
  }
}

std::string SealHeader(const BookId& book, CommitHeader& header) {
  v1::CommitHeader stored;
  stored.set_book(book.text());
  stored.set_number(header.number);
  stored.set_previous_hash(header.previous_hash);
  stored.set_time_micros(header.time_micros);
  stored.set_sender(header.sender);
  stored.set_rules_version(header.rules_version);
  stored.set_kind(header.kind == CommitHeader::Kind::kEvents ? v1::CommitHeader::EVENTS
                                                             : v1::CommitHeader::RULES_UPGRADE);
  Fill(header.events, *stored.mutable_events());
  Fill(header.entries, *stored.mutable_entries());
  Fill(header.notes, *stored.mutable_notes());
  for (const FeedOffset& offset : header.offsets) {
    v1::FeedOffset& to = *stored.add_offsets();
    to.set_topic(offset.topic);
    to.set_partition(offset.partition);
    to.set_offset(offset.next);
  }
  stored.set_redates(header.redates);
  Fill(header.summary, *stored.mutable_standing());

  v1::SealedHeader sealed;
  sealed.set_header(stored.SerializeAsString());
  header.hash = Sha256().Add(sealed.header()).Finish();
  sealed.set_hash(header.hash);
  return sealed.SerializeAsString();
}

CommitHeader UnsealHeader(const BookId& book, std::string_view sealed) {
  const auto outer = ParseStored<v1::SealedHeader>(sealed);
  if (Sha256().Add(outer.header()).Finish() != outer.hash()) {
    throw Damage("its header does not match its hash");
  }
  const auto stored = ParseStored<v1::CommitHeader>(outer.header());
  if (stored.book() != book.text()) throw Damage("its header is that of another book");
  CommitHeader header{
      .number = stored.number(),
      .kind = stored.kind() == v1::CommitHeader::RULES_UPGRADE ? CommitHeader::Kind::kRulesUpgrade
                                                               : CommitHeader::Kind::kEvents,
      .time_micros = stored.time_micros(),
      .sender = stored.sender(),
      .rules_version = stored.rules_version(),
      .summary = Load(stored.standing()),
      .events = {stored.events().count(), stored.events().sha256()},
      .entries = {stored.entries().count(), stored.entries().sha256()},
      .notes = {stored.notes().count(), stored.notes().sha256()},
      .redates = stored.redates(),
      .previous_hash = stored.previous_hash(),
      .hash = outer.hash(),
  };
  for (const auto& offset : stored.offsets()) {
    header.offsets.push_back({offset.topic(), offset.partition(), offset.offset()});
  }
  return header;
}

}  // namespace accrete
