#include "services/queries/statement_tables.h"

#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <map>
#include <utility>

#include "projections/statements/portfolios.h"

namespace accrete {
namespace {

using TableLine = v1::Statement::Line;

void Describe(const Postings& postings, TableLine& line) {
  for (const std::string_view account : postings.accounts) line.add_accounts(std::string(account));
  for (const std::string_view account : postings.except)
    line.add_except_accounts(std::string(account));
  line.set_debit_is_positive(postings.side == Side::kDebit);
  for (const std::string_view account : kIssuedAccounts) {
    if (postings.issued) line.add_issued_accounts(std::string(account));
  }
  for (const std::string_view account : kHeldAccounts) {
    if (postings.held) line.add_held_accounts(std::string(account));
  }
  for (int kind = 0; postings.kinds != kAllKinds && kind <= v1::SubjectKind_MAX; ++kind) {
    if ((postings.kinds & Only(kind)) != 0) line.add_kinds(static_cast<v1::SubjectKind>(kind));
  }
  line.set_step(std::string(postings.step));
}

// Those of both, each in its own order. Accident years rise.
std::vector<std::string> ColumnsOfBoth(const v1::Statement& one, const v1::Statement& other) {
  std::vector<std::string> all(one.columns().begin(), one.columns().end());
  for (const std::string& name : other.columns()) {
    if (std::ranges::count(all, name) == 0) all.push_back(name);
  }
  const auto place = [](const std::string& name) {
    return name.find_first_not_of("0123456789") == std::string::npos ? name : "later";
  };
  std::ranges::stable_sort(all, {}, place);
  return all;
}

void AddCells(const TableLine& from, const v1::Statement& own,
              const std::vector<std::string>& columns, const Currency& currency, TableLine& to) {
  for (int i = 0; i < from.amounts_size(); ++i) {
    const auto at = static_cast<int>(std::ranges::find(columns, own.columns(i)) - columns.begin());
    std::string& amount = *to.mutable_amounts(at);
    std::string& text = *to.mutable_texts(at);
    if (const std::string& more = from.amounts(i); amount.empty()) {
      amount = more;
    } else if (!more.empty() && !from.rates()) {
      amount = currency.Format(Currency::ParseTotal(amount) + Currency::ParseTotal(more));
    }
    if (i < from.texts_size() && !from.texts(i).empty() && from.texts(i) != text)
      text.append(text.empty() ? "" : "; ").append(from.texts(i));
    if (!text.empty()) amount.clear();
  }
}

// A new line goes before the next of its own statement that is there already, or else to the end of
// its section.
void AddStatement(const v1::Statement& more, const Currency& currency, v1::Statement& sum) {
  const std::vector<std::string> columns = ColumnsOfBoth(sum, more);
  std::list<TableLine> lines;
  std::map<std::string, std::list<TableLine>::iterator> by_key;
  for (const v1::Statement* from : {&std::as_const(sum), &more}) {
    auto next = lines.end();
    for (int i = from->lines_size(); i-- > 0;) {
      const TableLine& line = from->lines(i);
      const auto [found, added] = by_key.try_emplace(line.key());
      if (added) {
        found->second = lines.insert(next, line);
        found->second->clear_amounts();
        found->second->clear_texts();
        for (size_t column = 0; column < columns.size(); ++column) {
          found->second->add_amounts();
          found->second->add_texts();
        }
      }
      AddCells(line, *from, columns, currency, *found->second);
      next = found->second;
    }
  }
  std::map<std::string, size_t> sections;
  for (const TableLine& line : lines) sections.try_emplace(line.section(), sections.size());
  if (!sections.contains(""))
    lines.sort([&](const auto& a, const auto& b) {
      return sections[a.section()] < sections[b.section()];
    });
  sum.mutable_columns()->Assign(columns.begin(), columns.end());
  sum.clear_lines();
  for (TableLine& line : lines) {
    if (std::all_of(line.texts().begin(), line.texts().end(), std::mem_fn(&std::string::empty)))
      line.clear_texts();
    *sum.add_lines() = std::move(line);
  }
}

v1::Statement* Keyed(StatementList& all, const std::string& key) {
  const auto found = std::find_if(all.begin(), all.end(),
                                  [&](const v1::Statement& one) { return one.key() == key; });
  return found != all.end() ? &*found : nullptr;
}

}  // namespace

v1::Statement Described(const Statement& from, const Currency& currency) {
  v1::Statement statement;
  statement.set_key(from.key);
  statement.set_title(from.title);
  for (const std::string& column : from.columns) statement.add_columns(column);
  for (const Statement::Line& drawn : from.lines) {
    TableLine& line = *statement.add_lines();
    line.set_key(drawn.key);
    line.set_label(drawn.label);
    // The two enums have one order, and the message's counts from 1.
    line.set_role(static_cast<TableLine::Role>(static_cast<int>(drawn.role) + 1));
    line.set_section(drawn.section);
    Describe(drawn.postings, line);
    for (const Money amount : drawn.amounts) line.add_amounts(currency.Format(amount));
    while (line.amounts_size() < statement.columns_size()) line.add_amounts("");
  }
  return statement;
}

NoteTable::NoteTable(const std::string& key, const std::string& title,
                     const std::vector<std::string>& columns, Currency currency)
    : currency_(std::move(currency)), sum_(columns.size()) {
  statement_.set_key(key);
  statement_.set_title(title);
  statement_.mutable_columns()->Assign(columns.begin(), columns.end());
}

NoteTable& NoteTable::Section(std::string heading) {
  section_ = std::move(heading);
  sum_.assign(sum_.size(), {});
  return *this;
}

NoteTable& NoteTable::Item(const std::string& key, const std::string& label, const Cells& cells) {
  for (size_t i = 0; i < cells.size(); ++i) {
    if (std::holds_alternative<std::string>(cells[i])) sum_[i] = kNotStated;
    const Money* amount = std::get_if<Money>(&cells[i]);
    if (amount != nullptr && sum_[i].index() == 0) sum_[i] = Money();
    if (Money* sum = std::get_if<Money>(&sum_[i]); sum != nullptr && amount != nullptr)
      *sum += *amount;
  }
  Add(TableLine::ROLE_ITEM, key, label, cells);
  return *this;
}

NoteTable& NoteTable::Detail(const std::string& key, const std::string& label, const Cells& cells) {
  Add(TableLine::ROLE_DETAIL, key, label, cells);
  return *this;
}

NoteTable& NoteTable::Total(const std::string& key, const std::string& label) {
  Add(TableLine::ROLE_TOTAL, key, label, sum_);
  return *this;
}

void NoteTable::Add(TableLine::Role role, const std::string& key, const std::string& label,
                    const Cells& cells) {
  TableLine& line = *statement_.add_lines();
  line.set_key(key);
  line.set_label(label);
  line.set_role(role);
  line.set_section(section_);
  for (int i = 0; i < statement_.columns_size(); ++i) line.add_amounts();
  for (int i = 0; const Cell& cell : cells) {
    if (const auto* amount = std::get_if<Money>(&cell))
      line.set_amounts(i, currency_.Format(*amount));
    if (const auto* rate = std::get_if<double>(&cell)) {
      // A rate of zero has no sign.
      line.set_amounts(i, fmt::format("{:.6f}", std::abs(*rate) < 5e-7 ? 0 : *rate));
      line.set_rates(true);
    }
    if (const auto* text = std::get_if<std::string>(&cell)) {
      while (line.texts_size() < line.amounts_size()) line.add_texts();
      line.set_texts(i, *text);
    }
    ++i;
  }
}

bool IsBlank(const v1::Statement& statement) {
  return std::all_of(statement.lines().begin(), statement.lines().end(), [](const TableLine& line) {
    return line.texts().empty() &&
           std::all_of(line.amounts().begin(), line.amounts().end(), Currency::IsZero);
  });
}

Money AmountIn(const v1::Statement& statement, std::string_view line, int column) {
  for (const TableLine& one : statement.lines()) {
    if (one.key() != line) continue;
    const std::string& amount = one.amounts(column < 0 ? one.amounts_size() + column : column);
    return amount.empty() ? Money() : Currency::ParseTotal(amount);
  }
  return {};
}

void AddStatements(const StatementList& more, const Currency& currency, StatementList& sum) {
  for (const v1::Statement& statement : more) {
    if (v1::Statement* same = Keyed(sum, statement.key())) {
      AddStatement(statement, currency, *same);
    } else {
      *sum.Add() = statement;
    }
  }
}

void SetBeside(StatementList year_before, const Currency& currency, StatementList& now) {
  for (v1::Statement& statement : now) {
    v1::Statement* before = Keyed(year_before, statement.key());
    if (before == nullptr) continue;
    for (std::string& column : *before->mutable_columns()) column += ", year before";
    statement.set_year_before(static_cast<uint32_t>(statement.columns_size()));
    AddStatement(*before, currency, statement);
  }
}

}  // namespace accrete
