#include "services/engine/checks/screening.h"

#include <algorithm>
#include <utility>

#include "services/engine/checks/price_scale.h"
#include "services/engine/checks/stale_data.h"

namespace accrete {
namespace {

// A name's slip ends when so many of its first events in a commit are reversed.
constexpr size_t kMostUsesKept = 100;

void AddUse(std::vector<DatedRef>& uses, DatedRef at) {
  if (uses.size() < kMostUsesKept) uses.push_back(at);
}

// The kinds that come period after period. Market data goes by name instead.
bool IsRegular(int payload) {
  return CanBeRefund(payload) || payload == v1::Event::kEstimatesUpdated ||
         payload == v1::Event::kClaimsEstimated || payload == v1::Event::kCreditingDeclared ||
         payload == v1::Event::kScenariosUpdated || payload == v1::Event::kCreditLossAssessed ||
         payload == v1::Event::kUnderlyingItemsChanged ||
         payload == v1::Event::kBusinessResultReported;
}

Key SuspectsKey(const BookId& book) { return {Table::kSuspects, book}; }

}  // namespace

std::vector<Suspects> SuspectsIn(const View& view, const BookId& book, uint64_t first,
                                 uint64_t last) {
  std::vector<Suspects> all;
  view.Scan(SuspectsKey(book), SuspectsKey(book).Number(first),
            [&](std::string_view key, std::string_view bytes) {
              if (TrailingNumber(key) <= last) all.push_back(Unpack<Suspects>(bytes));
              return TrailingNumber(key) < last;
            });
  return all;
}

void Screening::SeeCash(DatedRef at, const WireEvent& event, Money amount) {
  Count(event.payload, event.source, at, amount, true);
}

void Screening::See(const ParsedEvent& event, int payload, EventRef ref, bool in_force) {
  using enum Subject::Kind;
  const DatedRef at{event.date, ref};
  // Without the event's currency, so that a foreign amount shows.
  const EventTraits traits = TraitsOf(event.payload);
  Count(payload, event.identity.source, at, traits.counted, in_force);
  if (event.As<Cash>() != nullptr) return;

  const Subject& subject = traits.subject;
  const bool market =
      subject.kind == kCurve || subject.kind == kExchangeRate || subject.kind == kIndex;
  const auto* sale = event.As<Sale>();
  if (market || subject.kind == kSecurityPrices || event.As<Price>() != nullptr ||
      (sale != nullptr && !sale->quantity))
    streams_[{payload, event.identity.source, subject.name}][event.date.days()] +=
        in_force ? 1 : -1;
  if (market) Reach(subject, event.date);
  if (subject.kind == kLot) SeeLot(event, subject, in_force);
  if (!in_force) return;

  SeeNames(event, traits, at);
  RecordMarketUses(store_, inspection_.book(), event, ref);
  Findings findings;
  RunChecks(&Check::of_event, findings, inspection_, event, ref);
  if (!findings.empty()) suspects_.events.push_back(ref);
}

void Screening::Count(int payload, std::string_view source, DatedRef at, Money amount,
                      bool in_force) {
  Feed& feed = FeedOf(payload, source);
  if (feed.days != nullptr) (*feed.days)[at.date.days()] += in_force ? 1 : -1;
  if (!in_force) return;
  if (!source.empty()) {
    if (feed.source_uses == nullptr) feed.source_uses = &names_[{"source", std::string(source)}];
    AddUse(*feed.source_uses, at);
  }
  if (feed.commit != at.event.commit) EndRefunds(feed);
  feed.commit = at.event.commit;
  feed.refunds.Add(amount);
}

Screening::Feed& Screening::FeedOf(int payload, std::string_view source) {
  auto of_source = feeds_.find(source);
  if (of_source == feeds_.end()) of_source = feeds_.try_emplace(std::string(source)).first;
  std::vector<Feed>& feeds = of_source->second;
  const auto found = std::ranges::find(feeds, payload, &Feed::payload);
  if (found != feeds.end()) return *found;
  return feeds.emplace_back(
      Feed{payload, IsRegular(payload) ? &streams_[{payload, std::string(source)}] : nullptr});
}

void Screening::EndRefunds(Feed& feed) {
  if (std::exchange(feed.refunds, {}).AreTheRule() && CanBeRefund(feed.payload))
    suspects_.commits.push_back(feed.commit);
}

void Screening::SeeNames(const ParsedEvent& event, const EventTraits& traits, DatedRef at) {
  const auto use = [&](std::string_view kind, const std::string& name) {
    if (!name.empty()) AddUse(names_[{kind, name}], at);
  };
  const auto use_subject = [&](const Subject& subject) {
    if (subject.kind == Subject::Kind::kCurve) use("curve", subject.name);
    if (subject.kind == Subject::Kind::kIndex) use("index", subject.name);
    if (subject.kind == Subject::Kind::kPool) use("pool", subject.name);
    if (subject.kind == Subject::Kind::kSecurityPrices) use("security", subject.name);
  };
  use_subject(traits.subject);
  std::ranges::for_each(traits.markets, use_subject);
  if (const auto* purchase = event.As<Purchase>()) {
    use("pool", purchase->pool.text());
    use("security", purchase->security.text());
  }
  if (const auto* prepaid = event.As<Prepayment>()) use("portfolio", prepaid->portfolio.text());
  if (const auto* terms = event.As<Recognition>()) {
    use("group", terms->group.text());
    use("pool", terms->pool.text());
    use("portfolio", terms->portfolio.text());
  }
}

// A lot with a plain history has a note of its rough value, and an amount near that needs no
// further look. Any other has a note of zero, which is near no amount.
void Screening::SeeLot(const ParsedEvent& event, const Subject& lot, bool in_force) {
  const auto* price = event.As<Price>();
  const auto* sale = event.As<Sale>();
  if (in_force && (price != nullptr || (sale != nullptr && !sale->quantity))) {
    amounts_.emplace_back(lot, event.date, price != nullptr ? price->value : sale->price());
    return;
  }
  const Key note = KeyOf(Table::kLotNotes, inspection_.book(), lot);
  const auto* purchase = event.As<Purchase>();
  if (in_force && purchase != nullptr) {
    const bool first = !store_.Get(note);
    store_.Put(note, Pack(first ? RoughValueOf(*purchase, event.date) : 0.0));
    if (!first) Reach(lot, event.date);
  } else if (!in_force || sale != nullptr) {
    if (price == nullptr) store_.Put(note, Pack(0.0));
    Reach(lot, event.date);
  }
}

void Screening::Reach(const Subject& subject, Date date) { Widen(reached_, subject, {date, date}); }

void Screening::Finish() {
  const BookId& book = inspection_.book();
  for (const auto& [lot, date, amount] : amounts_) {
    const Key note = KeyOf(Table::kLotNotes, book, lot);
    const std::optional<double> rough = store_.Find<double>(note);
    // It has come before its purchase, which is then to look back.
    if (!rough) store_.Put(note, Pack(0.0));
    if (!rough || !IsNear(amount.value(), *rough)) Reach(lot, date);
  }
  for (const auto& [subject, days] : reached_) {
    Findings findings;
    RunChecks(&Check::of_subject, findings, inspection_, subject, days);
    for (const Finding& finding : findings)
      suspects_.subjects.push_back({subject, {finding.date, finding.date}});
  }
  for (auto& [source, feeds] : feeds_) {
    for (Feed& feed : feeds) EndRefunds(feed);
  }
  RecordHabits(store_, book, inspection_.commit, streams_);
  RecordNames(store_, book, inspection_.commit, names_);
  if (!suspects_.events.empty() || !suspects_.subjects.empty() || !suspects_.commits.empty())
    store_.Put(SuspectsKey(book).Number(inspection_.commit), Pack(suspects_));
}

void ScreenWholeLog(Overlay& store, const EventSource& events, uint64_t commit,
                    const BookTerms& terms) {
  const Inspection inspection(events, commit, terms);
  Screening screening(store, events, commit, terms);
  for (uint64_t number = 1; number <= commit; ++number) {
    events.ForEachIn(number, [&](EventRef ref, const v1::Event& event) {
      if (event.has_event_reversed()) return;
      if (const std::optional<ParsedEvent> parsed = inspection.InForce(ref))
        screening.See(*parsed, event.payload_case(), ref, true);
    });
  }
  screening.Finish();
}

}  // namespace accrete
