#include "services/cli/statement_printing.h"

#include <algorithm>
#include <utility>

#include "services/cli/printing.h"

namespace accrete {
namespace {

using Line = v1::Statement::Line;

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
    for (const std::string& date : first()[0].columns()) {
      columns.push_back({date, Sheet::Kind::kStatementAmount});
    }
    return columns;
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
    const bool zero = std::ranges::all_of(line.amounts(), [](const std::string& amount) {
      return amount.find_first_not_of("0.") == std::string::npos;
    });
    if (!csv_ && agreed && zero && !total) return;
    if (total && index > 0) table_.AddRule();
    std::string label = (line.role() == Line::ROLE_DETAIL ? "      " : "    ") + line.label();
    if (total) label.erase(0, 2);
    for (const Version& version : versions_) {
      Sheet::Row row = {std::exchange(label, "")};
      if (csv_) row = {first()[statement].key(), line.key(), line.label()};
      if (!heading_.empty()) row.push_back(agreed && !csv_ ? "" : version.name);
      row.insert(row.end(), line_of(version).amounts().begin(), line_of(version).amounts().end());
      table_.Add(std::move(row));
      if (agreed && !csv_) return;
    }
  }

  bool csv_;
  std::string heading_;
  std::vector<Version> versions_;
  Sheet table_;
};

}  // namespace

void PrintStatements(const Console& console, Format format, const Statements& statements) {
  Printer(console, format, {{"", &statements}}).Print();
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
