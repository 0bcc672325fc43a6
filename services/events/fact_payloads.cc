#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>

#include "ledger/chart/accounts.h"
#include "services/events/payloads.h"

namespace accrete {
namespace {

// Checks that each fact is one that its subject can have, and counts them.
class FactChecker {
 public:
  FactChecker(const v1::FactsStated& event, const FieldReader& fields) : fields_(fields) {
    for (const auto& [field, name] : {std::pair("group", &event.group()),
                                      {"portfolio", &event.portfolio()},
                                      {"lot", &event.lot()},
                                      {"security", &event.security()},
                                      {"account", &event.account()}}) {
      if (fields.OptionalName(field, *name).empty()) continue;
      fields.Require(subject_ == "book", field,
                     fmt::format("cannot go with {}; send an event for each", subject_));
      subject_ = field;
    }
  }

  // Returns `stated`.
  bool Takes(std::string_view field, bool stated,
             std::initializer_list<std::string_view> subjects) {
    if (!stated) return false;
    ++count_;
    if (std::ranges::count(subjects, subject_) > 0) return true;
    fields_.Refuse(field, fmt::format("is no fact of the {}; state it for the {}", subject_,
                                      fmt::join(subjects, " or the ")));
  }
  void Name(std::string_view field, const std::string& text,
            std::initializer_list<std::string_view> subjects) {
    if (Takes(field, !text.empty(), subjects)) static_cast<void>(fields_.Name(field, text));
  }
  void Amount(std::string_view field, const std::string& text) {
    if (Takes(field, !text.empty(), {"group"}))
      static_cast<void>(fields_.AmountFromZero(field, text));
  }
  [[nodiscard]] int count() const { return count_; }

 private:
  const FieldReader& fields_;
  std::string_view subject_ = "book";
  int count_ = 0;
};

// The contracts and the lots have measurements beside their accounts, and must go as a whole.
void CheckMarkedAccount(const std::string& text, const FieldReader& fields) {
  const std::string_view account = ParseAccount(text, fields);
  for (const std::string_view own :
       {chart::kCash, chart::kLrc, chart::kLic, chart::kReinsurance, chart::kPrepaidAcquisition,
        chart::kBetweenBooks, chart::kRevenue, chart::kServiceExpense, chart::kReinsuranceResult,
        chart::kFinance, chart::kOci}) {
    fields.Require(!IsWithin(account, own) && !IsWithin(own, account), "account",
                   "holds cash, OCI or what groups post; mark the group or the lot, or an account "
                   "of your own");
  }
  for (const chart::AccountInfo& known : chart::AllAccounts()) {
    fields.Require(known.path != account || !(IsWithin(account, chart::kInvestments) ||
                                              IsWithin(account, chart::kInvestmentIncome)),
                   "account", "holds what lots post; mark the lot, or an account of your own");
  }
}

}  // namespace

ForTheNotes Parse(const v1::FactsStated& event, Date date, const FieldReader& fields) {
  FactChecker facts(event, fields);
  if (!event.account().empty()) CheckMarkedAccount(event.account(), fields);
  if (facts.Takes("investing", event.investing() != 0, {"book"}))
    Choose(fields, "investing", event.investing(), {1, 2}, "MAIN_BUSINESS or NOT_MAIN_BUSINESS");
  if (facts.Takes("topic", !event.topic().empty() || !event.text().empty(), {"book"})) {
    static_cast<void>(fields.Name("topic", event.topic()));
    static_cast<void>(fields.Prose("text", event.text()));
  }
  if (facts.Takes("confidence_level", event.has_confidence_level(), {"book", "portfolio", "group"}))
    static_cast<void>(
        fields.Number("confidence_level", true, event.confidence_level(), 0.01, 0.9999));
  if (facts.Takes("allocation_reason", !event.allocation_reason().empty(),
                  {"book", "portfolio", "group"}))
    static_cast<void>(fields.Prose("allocation_reason", event.allocation_reason()));
  facts.Name("reinsurer", event.reinsurer(), {"portfolio", "group"});
  facts.Name("rating", event.rating(), {"portfolio", "group", "lot", "security"});
  facts.Name("counterparty", event.counterparty(), {"group", "lot", "security", "account"});
  if (facts.Takes("fair_value_level", event.has_fair_value_level(), {"lot", "security"}))
    static_cast<void>(fields.Number("fair_value_level", true, event.fair_value_level(), 1, 3));
  if (facts.Takes("expected_on", !event.expected_on().empty(), {"group"}))
    fields.Require(fields.Day("expected_on", event.expected_on()) >= date, "expected_on",
                   "must not be before the event's date");
  const int lasting = facts.count();
  facts.Amount("payable_on_demand", event.payable_on_demand());
  facts.Amount("premiums_receivable", event.premiums_receivable());
  facts.Amount("underlying_value", event.underlying_value());
  fields.RequirePresent(facts.count() > 0, "confidence_level, or any other fact,");
  return {.lasting = lasting > 0};
}

ForTheNotes Parse(const v1::MeasureDefined& event, const FieldReader& fields) {
  constexpr int kMaxExclusions = 50;
  static_cast<void>(fields.Name("measure", event.measure()));
  if (event.subtotal() != 0) {
    Choose(fields, "subtotal", event.subtotal(), {1, 2, 3, 4},
           "OPERATING_PROFIT, PROFIT_BEFORE_FINANCING_AND_TAX, PROFIT_BEFORE_TAX or PROFIT");
  }
  if (!event.reason().empty()) static_cast<void>(fields.Prose("reason", event.reason()));
  fields.RequirePresent(!event.exclusions().empty(), "exclusions");
  fields.RequireAtMost("exclusions", event.exclusions_size(), kMaxExclusions);
  for (int i = 0; i < event.exclusions_size(); ++i) {
    const v1::MeasureDefined::Exclusion& item = event.exclusions(i);
    const FieldReader in = fields.In("exclusions", i);
    const std::string_view account = ParseAccount(item.account(), in);
    in.Require(IsWithin(account, chart::kProfitOrLoss), "account",
               "is no part of profit; name one under pnl");
    for (int earlier = 0; earlier < i; ++earlier) {
      const std::string& other = event.exclusions(earlier).account();
      in.Require(!IsWithin(account, other) && !IsWithin(other, account), "account",
                 "overlaps an earlier one; keep the wider");
    }
    if (item.has_tax_rate())
      static_cast<void>(in.Number("tax_rate", true, item.tax_rate(), 0, 0.99));
  }
  return {};
}

}  // namespace accrete
