// The investments by class, by level of fair value and by credit risk (IFRS 7.8, 25 and 35M, and
// IFRS 13.93 and 97).
#include <fmt/core.h>

#include <algorithm>

#include "ledger/chart/accounts.h"
#include "services/queries/notes/note_period.h"

namespace accrete {
namespace {

struct AssetClass {
  const char* key;
  const char* label;
  std::string_view account;
  // Empty: any, or none.
  std::string_view instrument;
  bool at_fair_value = false;
  bool impairs = false;
};

// A balance has the first that fits it.
// clang-format off
constexpr std::array<AssetClass, 11> kAssetClasses = {{
  {"bonds_amortised_cost", "Bonds at amortised cost", chart::kAtAmortisedCost, "bond", false, true},
  {"bonds_fvoci", "Bonds at fair value through OCI", chart::kAtFvoci, "bond", true, true},
  {"equities_fvoci", "Equities at fair value through OCI", chart::kAtFvoci, "equity", true},
  {"bonds_fvpl", "Bonds at fair value through profit or loss", chart::kAtFvpl, "bond", true},
  {"equities_fvpl", "Equities at fair value through profit or loss", chart::kAtFvpl, "equity",
   true},
  {"businesses_fvpl", "Businesses at fair value through profit or loss", chart::kAtFvpl, "business",
   true},
  {"property_fair_value", "Investment property at fair value", chart::kAtFvpl, "property", true},
  {"property_cost", "Investment property at cost", chart::kAtCost, "property"},
  {"equity_method", "Businesses under the equity method", chart::kAtEquity, "business"},
  {"coupons_receivable", "Coupons receivable", chart::kCouponsReceivable, "", true},
  {"other", "Manual entries and old balances", chart::kInvestments, ""},
}};
// clang-format on

struct Held {
  Money carrying;
  Money fair_value;
  Money allowance;
  bool valued = true;
  bool impairs = false;
  bool assessed = false;

  Held& operator+=(const Held& other) {
    carrying += other.carrying;
    fair_value += other.fair_value;
    allowance += other.allowance;
    valued = valued && other.valued;
    impairs = impairs || other.impairs;
    assessed = assessed || other.assessed || !other.allowance.zero();
    return *this;
  }
  [[nodiscard]] NoteTable::Cells Cells(bool with_allowance) const {
    NoteTable::Cells cells = {carrying, valued ? NoteTable::Cell(fair_value) : kNotStated};
    if (with_allowance && impairs)
      cells.push_back(assessed ? NoteTable::Cell(allowance) : kNotStated);
    return cells;
  }
};

// Each item of a section, and its details by their keys.
struct Breakdown {
  Held all;
  std::map<std::pair<std::string, std::string>, Held> details;

  void Add(const Held& held, const std::string& key, const std::string& label) {
    all += held;
    details[{key, label}] += held;
  }
  void Write(const std::string& key, const std::string& label, bool with_allowance,
             NoteTable& table) const {
    table.Item(key, label, details.empty() ? NoteTable::Cells() : all.Cells(with_allowance));
    for (const auto& [name, held] : details)
      table.Detail(fmt::format("{}:{}", key, name.first), name.second, held.Cells(with_allowance));
  }
};

// A bond's follows its curve. Any other lot needs a price of the last twelve months, which its cost
// is only on the day.
bool HasFairValue(const v1::Holding& lot, Date day) {
  if (lot.fair_value().empty() || lot.instrument() == "bond") return !lot.fair_value().empty();
  const Date priced = Date::Parse(lot.priced_on());
  return priced == day || (lot.priced_on() != lot.bought_on() && priced > day.PlusMonths(-12));
}

// By lot and by class, with the carrying amounts and allowances of the journal.
std::map<std::pair<std::string, size_t>, Held> CarriedBy(const NotePeriod& period) {
  const NotePeriod::Holdings& holdings = period.HoldingsOn(period.through());
  std::map<std::pair<std::string, size_t>, Held> carried;
  const auto is_carried = [](std::string_view account) {
    return account == chart::kOciAllowance || IsWithin(account, chart::kInvestments);
  };
  for (const auto& [key, days] : period.asked.Gather(is_carried)) {
    const bool in_oci = key.account.text() == chart::kOciAllowance;
    const std::string_view account = in_oci ? chart::kAtFvoci : key.account.text();
    const auto lot = holdings.find(key.dimensions.lot.text());
    const auto fits = [&](const AssetClass& one) {
      return IsWithin(account, one.account) &&
             (one.instrument.empty() ||
              (lot != holdings.end() && lot->second.instrument() == one.instrument));
    };
    Held& held = carried[{key.dimensions.lot.text(),
                          std::ranges::find_if(kAssetClasses, fits) - kAssetClasses.begin()}];
    const Money balance = SumOf(days, Date::Min(), period.through());
    if (!in_oci) held.carrying += balance;
    if (in_oci || account == chart::kAllowance) held.allowance -= balance;
  }
  std::erase_if(carried, [](const auto& one) {
    return one.second.carrying.zero() && one.second.allowance.zero();
  });
  return carried;
}

}  // namespace

v1::Statement Investments(const NotePeriod& period) {
  const NotePeriod::Holdings& holdings = period.HoldingsOn(period.through());
  std::array<Held, kAssetClasses.size()> classes;
  // The first of each is for what is not stated.
  std::array<Breakdown, 4> levels;
  std::array<Breakdown, 4> stages;
  for (auto& [name, held] : CarriedBy(period)) {
    const AssetClass& of = kAssetClasses.at(name.second);
    const auto found = holdings.find(name.first);
    const v1::Holding& lot =
        found != holdings.end() ? found->second : v1::Holding::default_instance();
    const v1::FactsStated facts = period.facts.OfLot(name.first, lot.security());
    held.valued =
        of.at_fair_value || (!of.instrument.empty() && HasFairValue(lot, period.through()));
    if (held.valued) {
      held.fair_value = of.at_fair_value
                            ? held.carrying
                            : period.Shown(Currency::ParseTotal(lot.fair_value()).value());
    }
    held.impairs = of.impairs;
    held.assessed = lot.has_stage();
    classes.at(name.second) += held;
    levels.at(facts.fair_value_level()).Add(held, of.key, of.label);
    if (of.impairs) {
      stages.at(lot.stage())
          .Add(held, Or(facts.rating(), "not_stated"),
               facts.rating().empty() ? "rating not stated" : "rated " + facts.rating());
    }
  }
  NoteTable table = period.Begin("investments", "Investments (IFRS 7 and IFRS 13)",
                                 {"Carrying amount", "Fair value", "Loss allowance"});
  table.Section("By class");
  for (size_t i = 0; i < classes.size(); ++i)
    table.Item(kAssetClasses.at(i).key, kAssetClasses.at(i).label, classes.at(i).Cells(false));
  table.Total("total", "Investments").Section("By level of fair value");
  for (size_t level = 1; level < levels.size(); ++level)
    levels.at(level).Write(fmt::format("level_{}", level), fmt::format("Level {}", level), false,
                           table);
  levels[0].Write("level_not_stated", "Level not stated", false, table);
  table.Total("levels", "Investments").Section("Bonds by stage of credit losses");
  stages[1].Write("stage_1", "Stage 1: twelve months' losses", true, table);
  stages[2].Write("stage_2", "Stage 2: lifetime losses", true, table);
  stages[3].Write("stage_3", "Stage 3: credit-impaired", true, table);
  stages[0].Write("stage_not_stated", "Stage not stated", true, table);
  return table.Total("stages", "Bonds at amortised cost or through OCI").Done();
}

}  // namespace accrete
