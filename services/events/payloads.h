// The parsers of the payloads, by the system that sends them. Each throws BadInput.
#pragma once

#include "accrete/v1/events.pb.h"
#include "services/events/field_reader.h"

namespace accrete {

CurveRates Parse(const v1::CurvePublished& event, const FieldReader& fields);
IndexQuote Parse(const v1::IndexPublished& event, const FieldReader& fields);
ExchangeQuote Parse(const v1::ExchangeRatePublished& event, const FieldReader& fields);

Purchase Parse(const v1::AssetBought& event, Date date, const FieldReader& fields);
Price Parse(const v1::AssetPriced& event, const FieldReader& fields);
Sale Parse(const v1::AssetSold& event, const FieldReader& fields);
SecurityPrice Parse(const v1::SecurityPriced& event, const FieldReader& fields);
SecuritySale Parse(const v1::SecuritySold& event, const FieldReader& fields);
UnitSplit Parse(const v1::AssetSplit& event, const FieldReader& fields);
Income Parse(const v1::AssetIncomeReceived& event, const FieldReader& fields);
Income Parse(const v1::BusinessResultReported& event, const FieldReader& fields);
OutlookUpdate Parse(const v1::AssetOutlookUpdated& event, Date date, const FieldReader& fields);
CreditAssessment Parse(const v1::CreditLossAssessed& event, const FieldReader& fields);
Default Parse(const v1::BondDefaulted& event, Date date, const FieldReader& fields);
CashMove Parse(const v1::PoolCashMoved& event, const FieldReader& fields);
Strategy Parse(const v1::PoolStrategySet& event, const FieldReader& fields);

Recognition Parse(const v1::GroupRecognised& event, Date date, const FieldReader& fields);
Declaration Parse(const v1::CreditingDeclared& event, const FieldReader& fields);
TermsChange Parse(const v1::AccountTermsChanged& event, const FieldReader& fields);
ShareChange Parse(const v1::PoolShareChanged& event, const FieldReader& fields);
ScenarioUpdate Parse(const v1::ScenariosUpdated& event, const FieldReader& fields);
MethodChange Parse(const v1::FinanceMethodChanged& event, const FieldReader& fields);
EstimateUpdate Parse(const v1::EstimatesUpdated& event, const FieldReader& fields);
Tranche Parse(const v1::ContractsAdded& event, Date date, const FieldReader& fields);
Derecognition Parse(const v1::ContractsDerecognised& event, const FieldReader& fields);
ClaimsEstimate Parse(const v1::ClaimsEstimated& event, Date date, const FieldReader& fields);
UnderlyingChange Parse(const v1::UnderlyingItemsChanged& event, const FieldReader& fields);

Prepayment Parse(const v1::AcquisitionPrepaid& event, const FieldReader& fields);
Prepayment Parse(const v1::AcquisitionImpaired& event, const FieldReader& fields);
Cash Parse(const v1::AmountDue& event, const FieldReader& fields);
Cash Parse(const v1::PremiumReceived& event, const FieldReader& fields);
Cash Parse(const v1::BenefitPaid& event, const FieldReader& fields);
Cash ParseSalvage(const v1::BenefitPaid& event, const FieldReader& fields);
Cash Parse(const v1::ExpensePaid& event, const FieldReader& fields);
SharedExpense Parse(const v1::SharedExpensePaid& event, Date date, const FieldReader& fields);

Payload Parse(const v1::LabelsChanged& event, const FieldReader& fields);
ForTheNotes Parse(const v1::FactsStated& event, Date date, const FieldReader& fields);
ForTheNotes Parse(const v1::MeasureDefined& event, const FieldReader& fields);

// What several of them share.

std::string_view ParseAccount(const std::string& account, const FieldReader& fields);
void CheckLabels(const google::protobuf::Map<std::string, std::string>& labels,
                 const FieldReader& fields);

// Of a list by year of cover.
inline constexpr int kMaxYears = 300;
template <typename T>
using Repeated = google::protobuf::RepeatedPtrField<T>;
std::vector<RateSpan> Parse(const Repeated<v1::CreditingRate>& rates, const FieldReader& fields);
// Of the remaining coverage.
std::vector<Series> Parse(const Repeated<v1::Estimate>& estimates, std::string_view name,
                          const FieldReader& fields);
// Of contracts that start on `date`: each series has amounts, and none lies before that.
std::vector<Series> ParseInitial(const Repeated<v1::Estimate>& estimates, Date date,
                                 const FieldReader& fields);
// `start` is the first day that needs a rate.
AccountTerms Parse(const v1::AccountTerms& stated, Date start, Date end, const FieldReader& fields);
Decrements Parse(const v1::Decrements& stated, const FieldReader& fields);
// `terms` are complete but for this.
Transition Parse(const v1::Transition& stated, const Recognition& terms, Date date,
                 const FieldReader& fields);
Date ParseCoverageEnd(const std::string& text, Date date, const FieldReader& fields);
// Of contracts that are recognised on `date`, with these estimates.
Date ParseCoverageStart(const std::string& text, Date date, Date end,
                        std::span<const Series> estimates, const FieldReader& fields);

// The entry of `choices` for an enum whose values run from 1.
template <typename T>
T Choose(const FieldReader& fields, std::string_view field, int value,
         std::initializer_list<T> choices, std::string_view names) {
  if (value < 1 || static_cast<size_t>(value) > choices.size()) {
    fields.Refuse(field, fmt::format("is {}; set it to {}",
                                     value == 0 ? "missing" : fmt::format("{}", value), names));
  }
  return choices.begin()[value - 1];
}

}  // namespace accrete
