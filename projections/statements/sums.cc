#include "projections/statements/sums.h"

#include <algorithm>
#include <utility>

#include "projections/statements/manual_cash.h"

namespace accrete {
namespace {

bool Covers(const Postings& postings, const Account& account) {
  const auto within = [&](std::string_view parent) { return IsWithin(account.text(), parent); };
  return std::ranges::any_of(postings.accounts, within) &&
         std::ranges::none_of(postings.except, within);
}

// Calls `take` with each column, and what a row has for it.
void ForEachColumn(std::span<const Money> row, Sums::Part part, auto take) {
  Money balance = row[0];
  for (size_t column = 0; column + 1 < row.size(); ++column) {
    const Money opening = std::exchange(balance, balance + row[column + 1]);
    if (part == Sums::Part::kOpening) {
      take(column, opening);
    } else {
      take(column, part == Sums::Part::kClosing ? balance : row[column + 1]);
    }
  }
}

}  // namespace

void Sums::AddToAccount(const BalanceKey& key, SubjectKind kind, std::span<const Movement> days) {
  Add(grid_[{key.account, key.step, kind}], days);
}

void Sums::AddToPortfolio(const BalanceKey& key, std::span<const Movement> days) {
  if (const auto portfolio = Portfolio::Of(key.account.text(), key.dimensions.portfolio))
    Add(portfolios_[*portfolio], days);
}

void Sums::AddManualCash(const BalanceKey& key, std::span<const Movement> days) {
  if (key.step == steps::kManualReceipt || key.step == steps::kManualPayment)
    Add(manual_cash_[{key.account, key.step}], days);
}

void Sums::Absorb(const Sums& other) {
  const auto absorb = [](auto& rows, const auto& more) {
    for (const auto& [key, row] : more) AddTo(rows.try_emplace(key, row.size()).first->second, row);
  };
  absorb(grid_, other.grid_);
  absorb(portfolios_, other.portfolios_);
  absorb(manual_cash_, other.manual_cash_);
}

void Sums::Add(Row& row, std::span<const Movement> days) const {
  row.resize(ends_.size() + 1);
  for (const auto& [date, amount] : days) {
    const auto period = static_cast<size_t>(std::ranges::lower_bound(ends_, date) - ends_.begin());
    if (period < ends_.size()) row[date < from_ ? 0 : period + 1] += amount;
  }
}

std::vector<Money> Sums::Of(const Postings& postings, Part part) const {
  std::vector<Money> amounts(ends_.size());
  const auto shown = [&](Money debit) { return postings.side == Side::kDebit ? debit : -debit; };
  for (const auto& [key, row] : grid_) {
    const auto& [account, step, kind] = key;
    if ((postings.kinds & Only(kind)) == 0 || !Covers(postings, account)) continue;
    if (!postings.step.empty() && postings.step != step.text()) continue;
    if (part == (Restates(step) ? Part::kMoved : Part::kRestated)) continue;
    ForEachColumn(row, part, [&](size_t column, Money debit) { amounts[column] += shown(debit); });
  }
  for (const auto& [portfolio, row] : portfolios_) {
    if (!(portfolio.held ? postings.held : postings.issued)) continue;
    ForEachColumn(row, part, [&](size_t column, Money debit) {
      amounts[column] += std::max(Money(), shown(debit));
    });
  }
  return amounts;
}

std::vector<Money> Sums::ManualCashFor(const Postings& postings) const {
  std::vector<Money> credits(ends_.size());
  for (const auto& [key, row] : manual_cash_) {
    if (Covers(postings, key.first) &&
        (postings.step.empty() || postings.step == key.second.text()))
      ForEachColumn(row, Part::kMoved,
                    [&](size_t column, Money debit) { credits[column] -= debit; });
  }
  return credits;
}

Statement Sums::Begin(std::string key, std::string title) const {
  Statement statement{std::move(key), std::move(title), std::vector<std::string>(ends_.size())};
  std::ranges::transform(ends_, statement.columns.begin(), &Date::ToString);
  return statement;
}

void Sums::Draw(std::string_view section, const std::vector<Layout>& layouts, Part part,
                Statement& statement) const {
  for (const auto& [role, key, label, postings] : layouts) {
    statement.lines.push_back({std::string(key), std::string(label), role, Of(postings, part),
                               std::string(section), postings});
  }
}

}  // namespace accrete
