#include "projections/statements/statements.h"

#include "ledger/chart/steps.h"
#include "projections/statements/sums.h"

namespace accrete {
namespace {

void AddInFull(const BalanceKey& key, std::span<const Movement> days, const Ifrs18* ifrs18,
               Sums& sums) {
  sums.AddToAccount(key, ifrs18 != nullptr ? ifrs18->kinds.Of(key.dimensions) : SubjectKind::kNone,
                    days);
  sums.AddToPortfolio(key, days);
}

void AddAccounts(const Movements& movements, const Filter& filter, Sums& sums) {
  movements.Scan(filter, false, [&](const BalanceKey& key, std::span<const Movement> days) {
    sums.AddToAccount(key, SubjectKind::kNone, days);
  });
}

}  // namespace

std::vector<Statement> StatementsOf(const Sums& sums, const Ifrs18* ifrs18) {
  return ifrs18 != nullptr ? Ifrs18Statements(sums, ifrs18->investing_is_main)
                           : SummaryStatements(sums);
}

bool Restates(const Step& step) {
  return step == steps::kTransition || step == steps::kPolicyChange ||
         step == steps::kBroughtForward || step == steps::kOldBalances;
}

void AddTo(std::vector<Money>& sums, std::span<const Money> amounts) {
  for (size_t i = 0; i < sums.size(); ++i) sums[i] += amounts[i];
}

std::vector<Statement> DrawStatements(const Movements& movements, const Filter& filter, Date from,
                                      std::span<const Date> ends, const Ifrs18* ifrs18) {
  Sums sums(from, ends);
  std::vector<Sums> parts;
  if (ifrs18 != nullptr) {
    parts = movements.SumInParts(
        filter, sums, [&](Sums& part, const BalanceKey& key, std::span<const Movement> days) {
          AddInFull(key, days, ifrs18, part);
        });
    Movements(ifrs18->manual_cash).Scan(filter, true, std::bind_front(&Sums::AddManualCash, &sums));
  } else {
    Filter of_contracts = filter;
    of_contracts.takes_account = Portfolio::Takes;
    parts = movements.SumInParts(of_contracts, sums, &Sums::AddToPortfolio);
    AddAccounts(movements, filter, sums);
  }
  for (const Sums& part : parts) sums.Absorb(part);
  return StatementsOf(sums, ifrs18);
}

std::vector<Statement> DrawTotals(const Movements& movements, const Filter& filter, Date from,
                                  std::span<const Date> ends) {
  Sums sums(from, ends);
  AddAccounts(movements, filter, sums);
  std::vector<Statement> statements = SummaryStatements(sums);
  for (Statement& statement : statements)
    std::erase_if(statement.lines, [](const Statement::Line& line) {
      return line.postings.issued || line.postings.held;
    });
  return statements;
}

std::map<std::string, std::vector<Statement>> DrawSegments(
    const Movements& movements, const Filter& filter, Date from, std::span<const Date> ends,
    const Ifrs18* ifrs18, const std::function<std::string(const Dimensions&)>& segment_of) {
  std::map<std::string, Sums> segments;
  movements.Scan(filter, true, [&](const BalanceKey& key, std::span<const Movement> days) {
    if (days.empty() || days.front().date > ends.back()) return;
    AddInFull(key, days, ifrs18,
              segments.try_emplace(segment_of(key.dimensions), from, ends).first->second);
  });
  if (ifrs18 != nullptr) {
    Movements(ifrs18->manual_cash)
        .Scan(filter, true, [&](const BalanceKey& key, std::span<const Movement> days) {
          segments.try_emplace(segment_of(key.dimensions), from, ends)
              .first->second.AddManualCash(key, days);
        });
  }
  std::map<std::string, std::vector<Statement>> drawn;
  for (const auto& [name, sums] : segments) drawn[name] = StatementsOf(sums, ifrs18);
  return drawn;
}

}  // namespace accrete
