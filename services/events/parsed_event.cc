#include "services/events/parsed_event.h"

#include <algorithm>
#include <array>

#include "ledger/base/error.h"
#include "ledger/chart/accounts.h"
#include "services/events/payloads.h"

namespace accrete {
namespace {

constexpr int kMaxManualLines = 1000;

BookTerms Parse(const v1::BookOpened& event, const FieldReader& fields) {
  BookTerms terms;
  terms.currency = fields.CurrencyCode("currency", event.currency());
  if (event.day_count() != v1::BookOpened::DAY_COUNT_UNSPECIFIED) {
    terms.day_count = Choose(fields, "day_count", event.day_count(),
                             {DayCount::kMonths, DayCount::kAct365Fixed, DayCount::kActAct},
                             "MONTHS, ACT_365F or ACT_ACT");
  }
  const auto month = [&](std::string_view field, uint32_t number) {
    return static_cast<int>(fields.Number(field, true, number, 1, 12));
  };
  if (event.has_year_to_date_end_month()) {
    terms.year_end_month = month("year_to_date_end_month", event.year_to_date_end_month());
    terms.financial_years = YearBounds::EndingIn(*terms.year_end_month);
  }
  if (event.has_financial_year_end_month()) {
    terms.financial_years =
        YearBounds::EndingIn(month("financial_year_end_month", event.financial_year_end_month()));
  }
  if (event.has_accident_year_start_month())
    terms.accident_years = {month("accident_year_start_month", event.accident_year_start_month())};
  if (!event.transition_date().empty())
    terms.transition_date = fields.Day("transition_date", event.transition_date());
  return terms;
}

// Another event of the book, by default from the same source.
Identity Target(const auto& event, const Identity& own, const FieldReader& fields) {
  Identity target{
      std::string(event.has_source() ? fields.OptionalName("source", event.source()) : own.source),
      std::string(fields.Name("id", event.id()))};
  if (target.Joined() == own.Joined()) {
    fields.Refuse("id", fmt::format("\"{}\" is this event's own; name the other event", own.id));
  }
  return target;
}

Proposal Parse(const v1::ManualEntryProposed& event, const FieldReader& fields) {
  Proposal proposal{
      .reason = std::string(fields.Prose("reason", event.reason())),
      .dimensions = {GroupId(fields.OptionalName("group", event.group())),
                     PortfolioId(fields.OptionalName("portfolio", event.portfolio())),
                     LotId(fields.OptionalName("lot", event.lot())),
                     PoolId(fields.OptionalName("pool", event.pool()))},
  };
  fields.Require(event.group().empty() || event.lot().empty(), "lot",
                 "cannot go with a group; propose an entry for each");
  if (event.lines_size() < 2 || event.lines_size() > kMaxManualLines) {
    fields.Refuse("lines",
                  fmt::format("has {}; give from 2 to {}", event.lines_size(), kMaxManualLines));
  }
  for (int i = 0; i < event.lines_size(); ++i) {
    const auto& line = event.lines(i);
    const FieldReader in = fields.In("lines", i);
    const std::string_view account = ParseAccount(line.account(), in);
    in.RequirePresent(line.has_debit() || line.has_credit(), "debit or credit");
    proposal.lines.Debit(account, line.has_debit() ? in.PositiveAmount("debit", line.debit())
                                                   : -in.PositiveAmount("credit", line.credit()));
  }
  if (!proposal.lines.Imbalance().zero()) {
    fields.Refuse("lines", fmt::format("do not balance: debits less credits are {}; mend an amount",
                                       fields.currency().Format(proposal.lines.Imbalance())));
  }
  return proposal;
}

OldBalances Parse(const v1::OldBalancesStated& event, const FieldReader& fields) {
  OldBalances old{.dimensions = {GroupId(fields.OptionalName("group", event.group())),
                                 PortfolioId(fields.OptionalName("portfolio", event.portfolio()))}};
  fields.RequirePresent(!event.lines().empty(), "lines");
  fields.RequireAtMost("lines", event.lines_size(), kMaxManualLines);
  for (int i = 0; i < event.lines_size(); ++i) {
    const auto& line = event.lines(i);
    const FieldReader in = fields.In("lines", i);
    const std::string_view account = ParseAccount(line.account(), in);
    in.Require(!IsWithin(account, chart::kProfitOrLoss), "account",
               "is profit or loss, which has no opening balance; leave it to retained earnings");
    old.lines.push_back(
        {{Account(account), in.Amount("balance", line.balance())}, line.derecognised()});
  }
  return old;
}

ControlTotals Parse(const v1::ControlTotalsStated& event, Date date, const FieldReader& fields) {
  ControlTotals totals{.from = fields.Day("from", event.from())};
  if (totals.from > date) {
    fields.Refuse("from", fmt::format("\"{}\" must not be after the event's date", event.from()));
  }
  fields.RequirePresent(event.has_count() || !event.amount().empty(), "count or amount");
  if (event.has_count()) totals.count = event.count();
  if (!event.amount().empty()) totals.amount = fields.Amount("amount", event.amount());
  return totals;
}

Acknowledgement Parse(const v1::CheckAcknowledged& event, const FieldReader& fields) {
  const auto optional = [&](std::string_view field, const std::string& text) {
    return std::string(text.empty() ? "" : fields.Prose(field, text));
  };
  return {std::string(fields.Name("check", event.check())), optional("subject", event.subject()),
          optional("event", event.event()), std::string(fields.Prose("reason", event.reason())),
          event.until().empty() ? Date::Min() : fields.Day("until", event.until())};
}

Controls Parse(const v1::ControlsSet& event, const FieldReader& fields) {
  if (!event.reason().empty()) static_cast<void>(fields.Prose("reason", event.reason()));
  return {event.hold_locks(), event.hold_exports(), event.approve_closes(),
          event.approve_estimates()};
}

Cash Ceded(Cash cash) {
  cash.ceded = true;
  return cash;
}

Payload ParsePayload(const v1::Event& event, const Identity& identity, Date date,
                     const FieldReader& top) {
  if (event.payload_case() == v1::Event::PAYLOAD_NOT_SET) {
    throw BadInput("the event has no payload; add one, such as premium_received");
  }
  const FieldReader in =
      top.In(v1::Event::descriptor()->FindFieldByNumber(event.payload_case())->name());
  switch (event.payload_case()) {
    case v1::Event::kPremiumReceived:
      return Parse(event.premium_received(), in);
    case v1::Event::kBenefitPaid:
      return Parse(event.benefit_paid(), in);
    case v1::Event::kExpensePaid:
      return Parse(event.expense_paid(), in);
    case v1::Event::kAmountDue:
      return Parse(event.amount_due(), in);
    case v1::Event::kReinsurancePremiumPaid:
      return Ceded(Parse(event.reinsurance_premium_paid(), in));
    case v1::Event::kRecoveryReceived:
      return Ceded(Parse(event.recovery_received(), in));
    case v1::Event::kSalvageReceived:
      return ParseSalvage(event.salvage_received(), in);
    case v1::Event::kReinsuranceSalvagePaid:
      return Ceded(ParseSalvage(event.reinsurance_salvage_paid(), in));
    case v1::Event::kContractsAdded:
      return Parse(event.contracts_added(), date, in);
    case v1::Event::kContractsDerecognised:
      return Parse(event.contracts_derecognised(), in);
    case v1::Event::kClaimsEstimated:
      return Parse(event.claims_estimated(), date, in);
    case v1::Event::kUnderlyingItemsChanged:
      return Parse(event.underlying_items_changed(), in);
    case v1::Event::kAcquisitionPrepaid:
      return Parse(event.acquisition_prepaid(), in);
    case v1::Event::kAcquisitionImpaired:
      return Parse(event.acquisition_impaired(), in);
    case v1::Event::kExchangeRatePublished:
      return Parse(event.exchange_rate_published(), in);
    case v1::Event::kGroupRecognised:
      return Parse(event.group_recognised(), date, in);
    case v1::Event::kCreditingDeclared:
      return Parse(event.crediting_declared(), in);
    case v1::Event::kEstimatesUpdated:
      return Parse(event.estimates_updated(), in);
    case v1::Event::kCurvePublished:
      return Parse(event.curve_published(), in);
    case v1::Event::kAssetBought:
      return Parse(event.asset_bought(), date, in);
    case v1::Event::kAssetPriced:
      return Parse(event.asset_priced(), in);
    case v1::Event::kAssetSold:
      return Parse(event.asset_sold(), in);
    case v1::Event::kSecurityPriced:
      return Parse(event.security_priced(), in);
    case v1::Event::kSecuritySold:
      return Parse(event.security_sold(), in);
    case v1::Event::kSharedExpensePaid:
      return Parse(event.shared_expense_paid(), date, in);
    case v1::Event::kLabelsChanged:
      return Parse(event.labels_changed(), in);
    case v1::Event::kAssetSplit:
      return Parse(event.asset_split(), in);
    case v1::Event::kScenariosUpdated:
      return Parse(event.scenarios_updated(), in);
    case v1::Event::kFinanceMethodChanged:
      return Parse(event.finance_method_changed(), in);
    case v1::Event::kIndexPublished:
      return Parse(event.index_published(), in);
    case v1::Event::kAssetIncomeReceived:
      return Parse(event.asset_income_received(), in);
    case v1::Event::kBusinessResultReported:
      return Parse(event.business_result_reported(), in);
    case v1::Event::kAssetOutlookUpdated:
      return Parse(event.asset_outlook_updated(), date, in);
    case v1::Event::kCreditLossAssessed:
      return Parse(event.credit_loss_assessed(), in);
    case v1::Event::kBondDefaulted:
      return Parse(event.bond_defaulted(), date, in);
    case v1::Event::kPoolCashMoved:
      return Parse(event.pool_cash_moved(), in);
    case v1::Event::kPoolStrategySet:
      return Parse(event.pool_strategy_set(), in);
    case v1::Event::kPoolShareChanged:
      return Parse(event.pool_share_changed(), in);
    case v1::Event::kAccountTermsChanged:
      return Parse(event.account_terms_changed(), in);
    case v1::Event::kOldBalancesStated:
      return Parse(event.old_balances_stated(), in);
    case v1::Event::kBookOpened:
      return Parse(event.book_opened(), in);
    case v1::Event::kPeriodLocked:
      return Lock();
    case v1::Event::kPeriodReopened:
      static_cast<void>(in.Prose("reason", event.period_reopened().reason()));
      return Reopening();
    case v1::Event::kEventReversed:
      if (!event.event_reversed().reason().empty()) {
        static_cast<void>(in.Prose("reason", event.event_reversed().reason()));
      }
      return Reversal{Target(event.event_reversed(), identity, in)};
    case v1::Event::kManualEntryProposed:
      return Parse(event.manual_entry_proposed(), in);
    case v1::Event::kManualEntryApproved:
      return Approval{Target(event.manual_entry_approved(), identity, in)};
    case v1::Event::kControlTotalsStated:
      return Parse(event.control_totals_stated(), date, in);
    case v1::Event::kCheckAcknowledged:
      return Parse(event.check_acknowledged(), in);
    case v1::Event::kControlsSet:
      return Parse(event.controls_set(), in);
    case v1::Event::kEventApproved:
      return Countersignature{Target(event.event_approved(), identity, in)};
    case v1::Event::kFactsStated:
      in.Require(event.facts_stated().counterparty() != event.book(), "counterparty",
                 "is this book; name the other one");
      return Parse(event.facts_stated(), date, in);
    case v1::Event::kMeasureDefined:
      return Parse(event.measure_defined(), in);
    case v1::Event::kPeriodClosed:
    case v1::Event::PAYLOAD_NOT_SET:
      break;
  }
  return PeriodEnd();
}

}  // namespace

std::string_view ParseAccount(const std::string& account, const FieldReader& fields) {
  constexpr std::array kRoots = {chart::kAssets, chart::kLiabilities, chart::kEquity,
                                 chart::kProfitOrLoss, chart::kOci};
  const bool plain =
      fields.Name("account", account)
          .find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-:") == std::string_view::npos;
  if (!plain || account.ends_with(':') || account.find("::") != std::string::npos ||
      std::ranges::none_of(kRoots,
                           [&](std::string_view root) { return IsWithin(account, root); })) {
    fields.Refuse("account", fmt::format("\"{}\" is not an account; write a lower-case path under "
                                         "asset, liability, equity, pnl or oci, as in asset:cash",
                                         account));
  }
  return account;
}

EventTraits ParsedEvent::traits() const {
  EventTraits traits = TraitsOf(payload);
  if (traits.named_by_identity) traits.subject.name = identity.Joined();
  if (currency.empty()) return traits;
  traits.markets.insert(traits.markets.begin(), {Subject::Kind::kExchangeRate, currency});
  return traits.Counts({});
}

ParsedEvent ParseEvent(const v1::Event& event, const Currency& currency) {
  const FieldReader fields(currency);
  Identity identity{std::string(fields.OptionalName("source", event.source())),
                    std::string(fields.Name("id", event.id()))};
  static_cast<void>(fields.Name("book", event.book()));
  const Date date = fields.Day("date", event.date());
  if (const size_t size = event.ByteSizeLong(); size > kMaxEventBytes) {
    throw BadInput(
        fmt::format("the event has {} bytes; split it to keep within {}", size, kMaxEventBytes));
  }
  if (event.currency().empty() || event.currency() == currency.code()) {
    Payload payload = ParsePayload(event, identity, date, fields);
    return {std::move(identity), date, std::move(payload)};
  }
  const Currency foreign = fields.CurrencyCode("currency", event.currency());
  Payload payload = ParsePayload(event, identity, date, FieldReader(foreign));
  // Until the book is open, this may yet turn out to be its own currency.
  if (TraitsOf(payload).amounts != Amounts::kInOwnCurrency && !currency.code().empty()) {
    fields.Refuse("currency", fmt::format("\"{}\" does not apply to this kind of event; remove it",
                                          foreign.code()));
  }
  return {std::move(identity), date, std::move(payload), foreign.code()};
}

}  // namespace accrete
