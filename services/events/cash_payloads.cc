#include <algorithm>

#include "services/events/payloads.h"

namespace accrete {
namespace {

Cash Payment(const auto& event, Cash::Kind kind, const FieldReader& fields) {
  static_cast<void>(fields.OptionalName("policy", event.policy()));
  Cash cash{.group = GroupId(fields.Name("group", event.group())),
            .kind = kind,
            .amount = fields.Amount("amount", event.amount())};
  if constexpr (requires { event.due(); }) {
    if (!event.due().empty()) cash.due = fields.Day("due", event.due());
  }
  return cash;
}

}  // namespace

Cash Parse(const v1::PremiumReceived& event, const FieldReader& fields) {
  fields.Require(!event.past_service() || event.due().empty(), "due",
                 "cannot go with past_service; remove one");
  return Payment(
      event, event.past_service() ? Cash::Kind::kPastServicePremium : Cash::Kind::kPremium, fields);
}

Cash Parse(const v1::BenefitPaid& event, const FieldReader& fields) {
  Cash cash = Payment(event, Cash::Kind::kBenefit, fields);
  if (event.has_accident_year()) {
    cash.accident_year = static_cast<int>(fields.Number(
        "accident_year", true, event.accident_year(), Date::kFirstYear, Date::kLastYear));
  }
  fields.Require(!cash.due || (event.has_investment_component() && !event.has_accident_year()),
                 "due",
                 "applies only to an investment component, and not beside an accident_year; remove "
                 "it, or split the payment");
  if (!event.has_investment_component()) return cash;
  cash.investment_component = fields.Amount("investment_component", event.investment_component());
  if (cash.investment_component < std::min(cash.amount, Money()) ||
      cash.investment_component > std::max(cash.amount, Money())) {
    fields.Refuse("investment_component",
                  fmt::format("\"{}\" is a part of the amount, so keep it between 0 and {}",
                              event.investment_component(), event.amount()));
  }
  return cash;
}

Cash Parse(const v1::ExpensePaid& event, const FieldReader& fields) {
  using enum Cash::Kind;
  const Cash::Kind kind =
      Choose(fields, "kind", event.kind(), {kAcquisition, kMaintenance, kNonAttributable},
             "ACQUISITION, MAINTENANCE or NON_ATTRIBUTABLE");
  fields.Require(kind == kAcquisition || event.due().empty(), "due",
                 "applies only to ACQUISITION; remove it");
  return Payment(event, kind, fields);
}

Cash Parse(const v1::AmountDue& event, const FieldReader& fields) {
  using enum Cash::Kind;
  return Payment(event,
                 Choose(fields, "kind", event.kind(), {kPremiumDue, kInvestmentComponentDue},
                        "PREMIUM or INVESTMENT_COMPONENT"),
                 fields);
}

Prepayment Parse(const v1::AcquisitionPrepaid& event, const FieldReader& fields) {
  return {GroupId(fields.Name("group", event.group())),
          PortfolioId(fields.OptionalName("portfolio", event.portfolio())),
          fields.Amount("amount", event.amount())};
}

Prepayment Parse(const v1::AcquisitionImpaired& event, const FieldReader& fields) {
  return {.group = GroupId(fields.Name("group", event.group())),
          .amount = fields.Amount("amount", event.amount()),
          .impairs = true};
}

}  // namespace accrete
