#include "services/cli/documents/plain_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <utility>
#include <vector>

#include "ledger/chart/accounts.h"

namespace accrete {
namespace {

// No name or memo holds a line break, so none can start a posting.
std::vector<std::pair<std::string_view, std::string>> TagsOf(const v1::JournalEntry& entry) {
  std::vector<std::pair<std::string_view, std::string>> tags = {
      {"event", NameOf(entry.event())}, {"group", entry.group()},
      {"portfolio", entry.portfolio()}, {"lot", entry.lot()},
      {"pool", entry.pool()},           {"remark", RemarkOn(entry)}};
  std::erase_if(tags, [](const auto& tag) { return tag.second.empty(); });
  return tags;
}

std::string PostingLine(const std::string& account, const std::string& amount,
                        const std::string& currency) {
  return fmt::format("    {:<44}  {:>16} {}\n", account, amount, currency);
}

std::string_view HledgerType(std::string_view account) {
  if (account.starts_with(chart::kAssets)) return "Asset";
  if (account.starts_with(chart::kLiabilities)) return "Liability";
  if (!account.starts_with(chart::kProfitOrLoss)) return "Equity";
  return account.starts_with(chart::kRevenue) || account.starts_with(chart::kInvestmentIncome)
             ? "Revenue"
             : "Expense";
}

// chart::kCatchUp is "Income:Finance:Catch-up".
std::string BeancountAccount(const std::string& account) {
  const std::map<std::string_view, std::string> roots = {{chart::kAssets, "Assets"},
                                                         {chart::kLiabilities, "Liabilities"},
                                                         {chart::kEquity, "Equity"},
                                                         {chart::kProfitOrLoss, "Income"},
                                                         {chart::kOci, "Equity:OCI"}};
  const size_t colon = std::min(account.find(':'), account.size());
  std::string name = roots.at(account.substr(0, colon));
  for (const char c : colon < account.size() ? account.substr(colon) : ":general") {
    const bool first = name.ends_with(':');
    if (first && (c == '_' || c == '-')) name += 'X';
    name += c == '_' ? '-' : static_cast<char>(first ? std::toupper(c) : c);
  }
  return name;
}

std::string BeancountString(const std::string& text) {
  std::string quoted = "\"";
  for (const char c : text) (quoted += c == '"' || c == '\\' ? "\\" : "") += c;
  return quoted + '"';
}

}  // namespace

std::string HledgerJournal::operator()(const v1::JournalEntry& entry) {
  std::string text = declared_.empty() ? "decimal-mark .\n" : "";
  if (declared_.insert(entry.currency()).second) text += "\ncommodity " + entry.currency() + '\n';
  for (const auto& posting : entry.postings()) {
    if (declared_.insert(posting.account()).second)
      text += fmt::format("\naccount {}  ; type: {}\n", posting.account(),
                          HledgerType(posting.account()));
  }
  text += fmt::format("\n{} ({}) {}", entry.date(), entry.id(), entry.step());
  std::string_view separator = "  ; ";
  for (auto [name, value] : TagsOf(entry)) {
    // A comma ends a tag, and a bracket can start a date.
    std::ranges::replace_if(
        value, [](char c) { return c == ',' || c == '[' || c == ']'; }, ' ');
    text += fmt::format("{}{}:{}", std::exchange(separator, ", "), name, value);
  }
  text += '\n';
  for (const auto& posting : entry.postings())
    text += PostingLine(posting.account(), posting.amount(), entry.currency());
  return text;
}

std::string BeancountJournal::operator()(const v1::JournalEntry& entry) {
  std::string openings;
  std::string text =
      fmt::format("\n{} * \"{}\"\n    entry: \"{}\"\n", entry.date(), entry.step(), entry.id());
  for (const auto& [name, value] : TagsOf(entry))
    text += fmt::format("    {}: {}\n", name, BeancountString(value));
  for (const auto& posting : entry.postings()) {
    const std::string account = BeancountAccount(posting.account());
    // A later entry may have an earlier date.
    if (opened_.insert(account).second) openings += "\n1900-01-01 open " + account;
    text += PostingLine(account, posting.amount(), entry.currency());
  }
  return openings + (openings.empty() ? "" : "\n") + text;
}

std::string NameOf(const v1::EventLabel& event) {
  return event.source().empty() ? event.id() : event.source() + "/" + event.id();
}

std::string RemarkOn(const v1::JournalEntry& entry) {
  std::vector<std::string> remarks;
  if (entry.has_corrected_by()) remarks.push_back("correction for " + NameOf(entry.corrected_by()));
  if (entry.rules_upgrade()) remarks.emplace_back("rules upgrade");
  if (!entry.deferred_from().empty()) remarks.push_back("deferred from " + entry.deferred_from());
  if (!entry.memo().empty()) remarks.push_back(entry.memo());
  return fmt::format("{}", fmt::join(remarks, "; "));
}

}  // namespace accrete
