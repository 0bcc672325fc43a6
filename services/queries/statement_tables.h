// Statements as messages: writing them, reading them, and adding up those of several books or
// years.
#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "accrete/v1/queries.pb.h"
#include "ledger/currency.h"
#include "projections/statements/statements.h"

namespace accrete {

using StatementList = google::protobuf::RepeatedPtrField<v1::Statement>;

inline constexpr const char* kNotStated = "not stated";

v1::Statement Described(const Statement& from, const Currency& currency);

// Writes a note from top to bottom.
class NoteTable {
 public:
  // Blank, an amount, words, or a rate.
  using Cell = std::variant<std::monostate, Money, std::string, double>;
  using Cells = std::vector<Cell>;

  NoteTable(const std::string& key, const std::string& title,
            const std::vector<std::string>& columns, Currency currency);

  // The sum starts again.
  NoteTable& Section(std::string heading);
  // Missing cells are blank.
  NoteTable& Item(const std::string& key, const std::string& label, const Cells& cells);
  NoteTable& Detail(const std::string& key, const std::string& label, const Cells& cells);
  // Of the section's items so far. It is not stated where one of them has words.
  NoteTable& Total(const std::string& key, const std::string& label);
  [[nodiscard]] v1::Statement Done() const { return statement_; }

 private:
  void Add(v1::Statement::Line::Role role, const std::string& key, const std::string& label,
           const Cells& cells);

  Currency currency_;
  v1::Statement statement_;
  std::string section_;
  Cells sum_;
};

// It has no words, and no amount but zero.
bool IsBlank(const v1::Statement& statement);
// A negative column counts from the end. Zero for a cell that is blank or missing.
Money AmountIn(const v1::Statement& statement, std::string_view line, int column);

// By the keys of statements and lines, and the headings of columns. Amounts add up, words take the
// place of an amount, and rates stay.
void AddStatements(const StatementList& more, const Currency& currency, StatementList& sum);
// Gives each the columns of the year before, after its own.
void SetBeside(StatementList year_before, const Currency& currency, StatementList& now);

}  // namespace accrete
