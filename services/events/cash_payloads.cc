#include <algorithm>
#include <map>
#include <utility>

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
  if constexpr (requires { event.surrender_charge(); }) {
    // A payment that is taken back takes these back too.
    const auto beside = [&](std::string_view field, const std::string& text) {
      const Money amount = fields.Amount(field, text);
      fields.Require(
          amount.zero() || cash.amount.zero() || (amount < Money()) == (cash.amount < Money()),
          field, "has the opposite sign to the amount; give it the same");
      return amount;
    };
    if (event.has_surrender_charge())
      cash.surrender_charge = beside("surrender_charge", event.surrender_charge());
    if (event.has_sum_assured()) cash.sum_assured = beside("sum_assured", event.sum_assured());
  }
  return cash;
}

int AccidentYear(const v1::BenefitPaid& event, const FieldReader& fields) {
  if (!event.has_accident_year()) return 0;
  return static_cast<int>(fields.Number("accident_year", true, event.accident_year(),
                                        Date::kFirstYear, Date::kLastYear));
}

Cash::Kind KindOfExpense(v1::ExpensePaid::Kind kind, const FieldReader& fields) {
  using enum Cash::Kind;
  return Choose(fields, "kind", kind, {kAcquisition, kMaintenance, kNonAttributable},
                "ACQUISITION, MAINTENANCE or NON_ATTRIBUTABLE");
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
  cash.accident_year = AccidentYear(event, fields);
  fields.Require(!cash.due || (event.has_investment_component() && !event.has_accident_year()),
                 "due",
                 "applies only to an investment component, and not beside an accident_year; remove "
                 "it, or split the payment");
  fields.Require(
      event.has_investment_component() || (!event.loan() && cash.surrender_charge.zero()),
      "investment_component", "is missing; a loan and a surrender_charge go with one, so add it");
  if (!event.has_investment_component()) return cash;
  cash.investment_component = fields.Amount("investment_component", event.investment_component());
  if (cash.investment_component < std::min(cash.amount, Money()) ||
      cash.investment_component > std::max(cash.amount, Money())) {
    fields.Refuse("investment_component",
                  fmt::format("\"{}\" is a part of the amount, so keep it between 0 and {}",
                              event.investment_component(), event.amount()));
  }
  cash.loan = event.loan();
  fields.Require(!cash.loan || (cash.surrender_charge.zero() && !cash.sum_assured), "loan",
                 "leaves the balance and the cover whole; remove surrender_charge and sum_assured");
  return cash;
}

Cash ParseSalvage(const v1::BenefitPaid& event, const FieldReader& fields) {
  for (const auto& [field, given] :
       {std::pair("investment_component", event.has_investment_component()),
        {"due", !event.due().empty()},
        {"surrender_charge", event.has_surrender_charge()},
        {"sum_assured", event.has_sum_assured()},
        {"loan", event.loan()}}) {
    fields.Require(!given, field, "does not apply to salvage; remove it");
  }
  Cash cash = Payment(event, Cash::Kind::kSalvage, fields);
  cash.accident_year = AccidentYear(event, fields);
  return cash;
}

SharedExpense Parse(const v1::SharedExpensePaid& event, Date date, const FieldReader& fields) {
  using enum SharedExpense::Driver;
  constexpr int kMaxGroups = 100'000;
  SharedExpense expense{
      .kind = KindOfExpense(event.kind(), fields),
      .amount = fields.Amount("amount", event.amount()),
      .driver =
          Choose(fields, "driver", event.driver(), {kPremiums, kClaims, kCoverageUnits, kWeights},
                 "PREMIUMS, CLAIMS, COVERAGE_UNITS or WEIGHTS"),
      .portfolio = PortfolioId(fields.OptionalName("portfolio", event.portfolio()))};
  const bool weighted = expense.driver == kWeights;
  if (weighted) {
    fields.Require(event.from().empty(), "from", "cannot go with WEIGHTS; remove it");
    fields.RequirePresent(!event.groups().empty(), "groups");
  } else {
    expense.from = fields.Day("from", event.from());
    fields.Require(expense.from <= date, "from",
                   "is after the event's date; give the first day that the driver counts");
  }
  fields.Require(event.groups().empty() || expense.portfolio.empty(), "portfolio",
                 "cannot go with groups; remove one");
  fields.RequireAtMost("groups", event.groups_size(), kMaxGroups);
  std::map<GroupId, double> weights;
  bool any_weight = false;
  for (int i = 0; i < event.groups_size(); ++i) {
    const auto& share = event.groups(i);
    const FieldReader in = fields.In("groups", i);
    in.Require(weighted || !share.has_weight(), "weight", "goes only with WEIGHTS; remove it");
    const double weight =
        weighted ? in.Number("weight", share.has_weight(), share.weight(), 0, 1e18) : 0;
    in.Require(weights.emplace(GroupId(in.Name("group", share.group())), weight).second, "group",
               "is named twice; keep one");
    any_weight = any_weight || weight > 0;
  }
  fields.Require(any_weight || !weighted, "groups", "has no weight above zero; give one");
  for (const auto& [group, weight] : weights) expense.groups.push_back({group, weight});
  return expense;
}

Cash Parse(const v1::ExpensePaid& event, const FieldReader& fields) {
  const Cash::Kind kind = KindOfExpense(event.kind(), fields);
  fields.Require(kind == Cash::Kind::kAcquisition || event.due().empty(), "due",
                 "applies only to ACQUISITION; remove it");
  return Payment(event, kind, fields);
}

Cash Parse(const v1::AmountDue& event, const FieldReader& fields) {
  using enum Cash::Kind;
  fields.Require(event.kind() != v1::AmountDue::PREMIUM ||
                     (!event.has_surrender_charge() && !event.has_sum_assured()),
                 "kind", "is PREMIUM, which has no surrender_charge or sum_assured; remove those");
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
