// The cash flows of IAS 7, by the direct method. A step says what its cash was for, and the other
// side of a manual entry does.
#include <utility>

#include "ledger/chart/accounts.h"
#include "projections/presented.h"
#include "projections/statements/manual_cash.h"
#include "projections/statements/sums.h"

namespace accrete {
namespace {

class CashFlowWriter {
 public:
  CashFlowWriter(const Sums& sums, bool investing_is_main)
      : sums_(sums), main_(investing_is_main), statement_(sums.Begin("cash_flows", "Cash flows")) {}

  Statement Write() {
    using namespace chart;  // NOLINT(google-build-using-namespace)
    WriteContracts();
    if (main_) WriteIncome();
    Item("tax_paid", "Income taxes paid", Manual({{kIncomeTax, kTaxAsset, kTaxPayable, kOciTax}}));
    Item("cash_between_books", "Unmatched between books",
         Plus(Cash({steps::kBetweenBooks}), Manual({{kBetweenBooks}})));
    Item("other_operating_cash", "Other receipts and payments", Zeros());
    const size_t other = statement_.lines.size() - 1;
    Close("Operating", "operating_cash", "Net cash from operating activities");
    WriteInvestments();
    Close("Investing", "investing_cash", "Net cash from investing activities");
    const Postings capital{{kEquity}, {kDividendsDeclared, kDistributions}};
    BothWays(capital, {"capital_received", "Capital raised"}, {"capital_repaid", "Capital repaid"});
    Item("dividends_paid", "Dividends paid",
         Manual({{kDividendsDeclared, kDistributions, kDividendsPayable}}));
    BothWays({{kBorrowings}, {kInterestPayable}}, {"borrowed", "Borrowings taken"},
             {"borrowings_repaid", "Borrowings repaid"});
    Item("interest_paid", "Interest paid", Manual({{kBorrowingCosts, kInterestPayable}}));
    Close("Financing", "financing_cash", "Net cash from financing activities");
    // It has all manual cash that no other line has, and its section's total is the next line.
    const Amounts rest = Plus(Cash({steps::kManual}), placed_, -1);
    for (Amounts* amounts :
         {&statement_.lines[other].amounts, &statement_.lines[other + 1].amounts, &change_})
      AddTo(*amounts, rest);
    WriteBalances();
    return std::move(statement_);
  }

 private:
  using Amounts = std::vector<Money>;

  static Amounts Plus(Amounts one, const Amounts& other, int sign = 1) {
    for (size_t i = 0; i < one.size(); ++i) one[i] += sign > 0 ? other[i] : -other[i];
    return one;
  }
  [[nodiscard]] Amounts Zeros() const { return Amounts(statement_.columns.size()); }
  [[nodiscard]] Amounts Cash(std::initializer_list<StepInfo> of, Kinds kinds = kAllKinds) const {
    Amounts sum = Zeros();
    for (const StepInfo& step : of) {
      AddTo(
          sum,
          sums_.Of(
              {.accounts = {chart::kCash}, .side = Side::kDebit, .kinds = kinds, .step = step.name},
              Sums::Part::kMoved));
    }
    return sum;
  }
  Amounts Manual(const Postings& other_side) {
    Amounts cash = sums_.ManualCashFor(other_side);
    AddTo(placed_, cash);
    return cash;
  }
  // Receipts stand apart from payments (IAS 7.21). Each has a key and a label.
  using Naming = std::pair<const char*, const char*>;
  void BothWays(Postings other_side, Naming in, Naming out) {
    other_side.step = steps::kManualReceipt.name;
    Item(in.first, in.second, Manual(other_side));
    other_side.step = steps::kManualPayment.name;
    Item(out.first, out.second, Manual(other_side));
  }

  void Item(std::string key, std::string label, Amounts amounts) {
    AddTo(sum_, amounts);
    statement_.lines.push_back(
        {std::move(key), std::move(label), Statement::Role::kItem, std::move(amounts)});
  }
  // Ends a section with its total.
  void Close(const std::string& section, std::string key, std::string label) {
    AddTo(change_, sum_);
    statement_.lines.push_back(
        {std::move(key), std::move(label), Statement::Role::kTotal, std::exchange(sum_, Zeros())});
    for (Statement::Line& line : statement_.lines) {
      if (line.section.empty()) line.section = section;
    }
  }

  void WriteContracts() {
    using namespace steps;  // NOLINT(google-build-using-namespace)
    const Kinds held = Only(SubjectKind::kTreaty);
    const Kinds issued = AllBut(SubjectKind::kTreaty);
    const Amounts expenses =
        sums_.Of({.accounts = {chart::kMaintenance, chart::kOtherExpense}, .step = kExpense.name},
                 Sums::Part::kMoved);
    Item("premiums_received", "Premiums received", Cash({kPremium, kPastServicePremium}, issued));
    Item("claims_paid", "Claims and benefits paid", Cash({kBenefit, kSalvage}, issued));
    Item("acquisition_paid", "Acquisition costs paid",
         Plus(Cash({kExpense, kPrepayment}), expenses, -1));
    Item("expenses_paid", "Other expenses paid", expenses);
    Item("reinsurance_paid", "Reinsurance premiums paid",
         Cash({kPremium, kPastServicePremium}, held));
    Item("reinsurance_received", "Received from reinsurers", Cash({kBenefit, kSalvage}, held));
    Item("transfers", "Consideration for contracts transferred", Cash({kConsideration}));
  }

  // It goes where profit or loss has it (IAS 7.34B).
  void WriteIncome() {
    using namespace chart;  // NOLINT(google-build-using-namespace)
    Item("interest_received", "Interest received",
         Plus(Cash({steps::kCoupon}), Manual({{kInterestIncome}})));
    Item("dividends_received", "Dividends received",
         Plus(Cash({steps::kIncome}, AllBut(SubjectKind::kProperty, SubjectKind::kEquityMethod)),
              Manual({{kDividends}})));
    Item("rent_received", "Rent received",
         Plus(Cash({steps::kIncome}, Only(SubjectKind::kProperty)), Manual({{kRent}})));
  }

  void WriteInvestments() {
    using namespace chart;  // NOLINT(google-build-using-namespace)
    Item("investments_bought", "Investments bought", Cash({steps::kPurchase}));
    Item("investments_sold", "Investments sold or repaid",
         Cash({steps::kSale, steps::kRedemption, steps::kRecovery}));
    if (!main_) WriteIncome();
    Item("distributions_received", "Received from businesses under the equity method",
         Cash({steps::kIncome}, Only(SubjectKind::kEquityMethod)));
    BothWays({{kEquipment}}, {"equipment_sold", "Equipment sold"},
             {"equipment_bought", "Equipment bought"});
    BothWays({{kLoans}}, {"loans_collected", "Loans collected"}, {"loans_made", "Loans made"});
    BothWays({{kInvestments, kInvestmentIncome}, {kInterestIncome, kDividends, kRent}},
             {"other_investing_receipts", "Other receipts"},
             {"other_investing_payments", "Other payments"});
  }

  void WriteBalances() {
    const Postings cash{.accounts = {chart::kCash}, .side = Side::kDebit};
    statement_.lines.push_back(
        {"net_cash_flow", "Net cash flow", Statement::Role::kTotal, change_});
    sum_ = change_;
    Item("opening_cash", "Opening cash", sums_.Of(cash, Sums::Part::kOpening));
    Item("cash_restated", "Restatements", sums_.Of(cash, Sums::Part::kRestated));
    Item("cash_translation", "Effect of exchange rates", Cash({steps::kTranslation}));
    statement_.lines.push_back({"closing_cash", "Closing cash", Statement::Role::kTotal, sum_});
  }

  const Sums& sums_;
  bool main_;
  Statement statement_;
  // Of the section so far, and of those before it.
  Amounts sum_ = Zeros();
  Amounts change_ = Zeros();
  // The manual cash that has found its line.
  Amounts placed_ = Zeros();
};

}  // namespace

Statement CashFlows(const Sums& sums, bool investing_is_main) {
  return CashFlowWriter(sums, investing_is_main).Write();
}

}  // namespace accrete
