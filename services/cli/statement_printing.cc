#include "services/cli/statement_printing.h"

#include <algorithm>
#include <set>
#include <utility>

#include "ledger/currency.h"
#include "services/cli/printing.h"

namespace accrete {
namespace {

using Line = v1::Statement::Line;

std::string TextIn(const Line& line, int column) {
  return column < line.texts_size() ? line.texts(column) : "";
}

// Takes the first line of a long text off it.
std::string TakeLine(std::string& text) {
  constexpr size_t kWidth = 60;
  const size_t end =
      text.size() <= kWidth ? text.size() : std::min(text.find(' ', kWidth - 10), text.size());
  std::string first = text.substr(0, end);
  text.erase(0, end + 1);
  return first;
}

class Printer {
 public:
  struct Version {
    std::string name;
    const Statements* statements;
  };

  // `heading` is that of the versions' names in CSV.
  Printer(const Console& console, Format format, std::vector<Version> versions,
          std::string heading = "")
      : csv_(format == Format::kCsv),
        heading_(std::move(heading)),
        versions_(std::move(versions)),
        table_(console.out, format, Columns()) {}

  void Print() {
    for (int s = 0; s < first().size(); ++s) {
      if (!csv_ && s > 0) table_.Add({});
      if (!csv_) table_.Add({first()[s].title()});
      section_.clear();
      FindSectionsWithFigures(s);
      for (int line = 0; line < first()[s].lines_size(); ++line) PrintLine(s, line);
    }
    table_.Flush();
  }

 private:
  [[nodiscard]] const Statements& first() const { return *versions_.front().statements; }

  [[nodiscard]] std::vector<Sheet::Column> Columns() const {
    std::vector<Sheet::Column> columns = {{""}};
    if (csv_) columns = {{"statement"}, {"line"}, {"label"}};
    if (!heading_.empty()) columns.push_back({csv_ ? heading_ : ""});
    if (first().empty()) return columns;
    const auto& lines = first()[0].lines();
    for (int i = 0; i < first()[0].columns_size(); ++i) {
      const auto has_words = [i](const Line& line) { return !TextIn(line, i).empty(); };
      const auto has_amount = [i](const Line& line) {
        return !line.rates() && !line.amounts(i).empty();
      };
      const bool words = std::any_of(lines.begin(), lines.end(), has_words) &&
                         std::none_of(lines.begin(), lines.end(), has_amount);
      columns.push_back(
          {first()[0].columns(i), words ? Sheet::Kind::kText : Sheet::Kind::kStatementAmount});
    }
    return columns;
  }

  static bool IsZero(const Line& line) {
    return line.texts().empty() && !line.rates() &&
           std::all_of(line.amounts().begin(), line.amounts().end(), Currency::IsZero);
  }

  // The subtotals of profit are shown even if they are zero.
  void FindSectionsWithFigures(int statement) {
    with_figures_ = {""};
    for (const Version& version : versions_) {
      const v1::Statement& own = version.statements->Get(statement);
      for (const Line& line : own.lines()) {
        if (!IsZero(line) || own.key() == "profit_or_loss") with_figures_.insert(line.section());
      }
    }
  }

  // A long text goes on in the rows below.
  void AddRow(Sheet::Row row, const Line& line) {
    std::vector<std::string> texts(line.texts().begin(), line.texts().end());
    texts.resize(static_cast<size_t>(line.amounts_size()));
    const size_t labels = row.size();
    for (size_t i = 0; const std::string& amount : line.amounts()) {
      const std::string text = TakeLine(texts[i++]);
      row.push_back(line.rates() && !amount.empty() ? RateIn(Format::kTable, std::stod(amount))
                                                    : amount + text);
    }
    table_.Add(std::move(row));
    while (!std::ranges::all_of(texts, &std::string::empty)) {
      Sheet::Row more(labels);
      std::ranges::transform(texts, std::back_inserter(more), TakeLine);
      table_.Add(std::move(more));
    }
  }

  // A table shows a line once where all versions agree, and not at all where it is always zero.
  void PrintLine(int statement, int index) {
    const auto line_of = [&](const Version& version) -> const Line& {
      return version.statements->Get(statement).lines(index);
    };
    const Line& line = line_of(versions_.front());
    const bool agreed = std::ranges::all_of(versions_, [&](const Version& version) {
      return std::ranges::equal(line_of(version).amounts(), line.amounts());
    });
    const bool total = line.role() == Line::ROLE_TOTAL;
    const auto& lines = first()[statement].lines();
    const bool within = !line.section().empty() && index + 1 < lines.size() &&
                        lines[index + 1].section() == line.section();
    if (!csv_ && agreed && IsZero(line) &&
        !(total && !within && with_figures_.contains(line.section())))
      return;
    if (!csv_ && !total && std::exchange(section_, line.section()) != line.section() &&
        !section_.empty())
      table_.Add({"  " + section_});
    if (total && index > 0) table_.AddRule();
    std::string label = (line.role() == Line::ROLE_DETAIL ? "      " : "    ") + line.label();
    if (total) label.erase(0, 2);
    for (const Version& version : versions_) {
      Sheet::Row row = {std::exchange(label, "")};
      if (csv_) row = {first()[statement].key(), line.key(), line.label()};
      if (!heading_.empty()) row.push_back(agreed && !csv_ ? "" : version.name);
      AddRow(std::move(row), line_of(version));
      if (agreed && !csv_) return;
    }
  }

  bool csv_;
  std::string heading_;
  std::vector<Version> versions_;
  Sheet table_;
  // The last that was headed.
  std::string section_;
  std::set<std::string> with_figures_;
};

}  // namespace

void PrintStatements(const Console& console, Format format, const Statements& statements) {
  Printer(console, format, {{"", &statements}}).Print();
}

void PrintTables(const Console& console, Format format, const Statements& statements, bool words) {
  if (format != Format::kCsv) {
    for (auto one = statements.begin(); one != statements.end(); ++one) {
      if (one != statements.begin()) console.out << '\n';
      PrintStatements(console, format, Statements(one, one + 1));
    }
    return;
  }
  Sheet table(console.out, format, {{"statement"}, {"line"}, {"label"}, {"column"}, {"amount"}});
  for (const v1::Statement& statement : statements) {
    for (const Line& line : statement.lines()) {
      for (int i = 0; i < line.amounts_size(); ++i) {
        const std::string cell = line.amounts(i) + (words ? TextIn(line, i) : "");
        if (!cell.empty())
          table.Add({statement.key(), line.key(), line.label(), statement.columns(i), cell});
      }
    }
  }
  table.Flush();
}

void PrintSegments(const Console& console, Format format, const std::string& by,
                   const v1::GetReportResponse& report) {
  std::vector<Printer::Version> versions;
  for (const auto& segment : report.segments())
    versions.push_back({segment.name().empty() ? "(none)" : segment.name(), &segment.statements()});
  versions.push_back({"(all)", &report.statements()});
  Printer(console, format, std::move(versions), by).Print();
}

void PrintAlternatives(
    const Console& console, Format format,
    const google::protobuf::RepeatedPtrField<v1::CompareResponse::Alternative>& alternatives,
    google::protobuf::RepeatedPtrField<std::string> notes) {
  std::vector<Printer::Version> versions;
  for (const auto& alternative : alternatives) {
    versions.push_back({alternative.label(), &alternative.statements()});
    for (const std::string& note : alternative.notes()) {
      if (std::find(notes.begin(), notes.end(), note) == notes.end()) *notes.Add() = note;
    }
  }
  Printer(console, format, std::move(versions), "method").Print();
  PrintNotes(console, format, notes);
}

}  // namespace accrete
