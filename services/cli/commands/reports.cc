// report, disclosures and compare.
#include <fmt/format.h>

#include <algorithm>

#include "services/cli/commands/commands.h"
#include "services/cli/printing.h"
#include "services/cli/requests.h"
#include "services/queries/backend.h"

namespace accrete::commands {
namespace {

using Line = v1::Statement::Line;
using Statements = google::protobuf::RepeatedPtrField<v1::Statement>;

// Statements with the same lines: one set for a report, and one for each method of a comparison.
class Printer {
 public:
  struct Version {
    std::string method;
    const Statements* statements;
  };

  Printer(const Console& console, const QueryOptions& query, std::vector<Version> versions)
      : csv_(query.format == Format::kCsv),
        versions_(std::move(versions)),
        table_(console.out, query.format, Columns()) {}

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
    if (versions_.size() > 1) columns.push_back({csv_ ? "method" : ""});
    if (first().empty()) return columns;
    for (const std::string& date : first()[0].columns()) {
      columns.push_back({date, Sheet::Kind::kStatementAmount});
    }
    return columns;
  }

  // A table shows a line once where all methods agree, and not at all where it is always zero.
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
      if (versions_.size() > 1) row.push_back(agreed && !csv_ ? "" : version.method);
      row.insert(row.end(), line_of(version).amounts().begin(), line_of(version).amounts().end());
      table_.Add(std::move(row));
      if (agreed && !csv_) return;
    }
  }

  bool csv_;
  std::vector<Version> versions_;
  Sheet table_;
};

void PrintCells(const Console& console, const Statements& statements) {
  Sheet table(console.out, Format::kCsv,
              {{"statement"}, {"line"}, {"label"}, {"column"}, {"amount"}});
  for (const v1::Statement& statement : statements) {
    for (const Line& line : statement.lines()) {
      for (int i = 0; i < line.amounts_size(); ++i) {
        if (line.amounts(i).empty()) continue;
        table.Add(
            {statement.key(), line.key(), line.label(), statement.columns(i), line.amounts(i)});
      }
    }
  }
  table.Flush();
}

struct ReportCommand : Command {
  QueryOptions query;

  void Declare(Flags& flags) override {
    flags.Name("report", "Profit or loss, OCI and the balance sheet")
        .Example("--store books --as-of 2021-12-31 --period quarter")
        .Query(query)
        .AsOf(query.as_of)
        .From(query.from)
        .Period(query.period)
        .BySubject(query)
        .Provisional(query.provisional);
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::GetReportRequest>(query);
    *request.mutable_periods() = PeriodsOf(query);
    const v1::GetReportResponse response = query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    PrintBasis(console, query, response.basis());
    Printer(console, query, {{"", &response.statements()}}).Print();
    PrintNotes(console, query.format, response.notes());
    PrintFindings(console, response.findings());
    return Exit::kDone;
  }
};

struct DisclosuresCommand : Command {
  QueryOptions query;
  std::vector<std::string> only;

  void Declare(Flags& flags) override {
    flags.Name("disclosures", "The notes of IFRS 17, for one period")
        .Example("--store books --from 2021-01-01 --as-of 2021-12-31")
        .Query(query)
        .AsOf(query.as_of)
        .From(query.from)
        .ByGroup(query)
        .Values("--only", only, "LIST", "Only these, as in by_component,revenue")
        .CommaSeparated();
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::GetDisclosuresRequest>(query);
    for (const std::string& key : only) request.add_only(key);
    const v1::GetDisclosuresResponse response =
        query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    PrintBasis(console, query, response.basis());
    if (query.format == Format::kCsv) {
      PrintCells(console, response.statements());
    } else {
      // Each has its own columns.
      for (int i = 0; i < response.statements_size(); ++i) {
        const Statements one(response.statements().begin() + i,
                             response.statements().begin() + i + 1);
        if (i > 0) console.out << '\n';
        Printer(console, query, {{"", &one}}).Print();
      }
    }
    PrintNotes(console, query.format, response.notes());
    PrintFindings(console, response.findings());
    return Exit::kDone;
  }
};

struct CompareCommand : Command {
  QueryOptions query;
  std::vector<std::string> methods;

  void Declare(Flags& flags) override {
    flags.Name("compare", "The report under several finance methods, side by side")
        .Example("--store books --methods POSTED,LEVEL_YIELD+blend_with_current")
        .Query(query)
        .AsOf(query.as_of)
        .From(query.from)
        .Period(query.period)
        .ByGroup(query)
        .Values("--methods,--method", methods, "LIST", "Two or more; POSTED is the book as it is")
        .CommaSeparated()
        .Required();
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::CompareRequest>(query);
    *request.mutable_periods() = PeriodsOf(query);
    for (const std::string& name : methods) *request.add_treatments() = TreatmentNamed(name);
    const v1::CompareResponse response = query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    std::vector<Printer::Version> versions;
    google::protobuf::RepeatedPtrField<std::string> notes;
    for (const auto& alternative : response.alternatives()) {
      versions.push_back({alternative.label(), &alternative.statements()});
      for (const std::string& note : alternative.notes()) {
        if (std::find(notes.begin(), notes.end(), note) == notes.end()) *notes.Add() = note;
      }
    }
    PrintBasis(console, query, response.basis());
    Printer(console, query, std::move(versions)).Print();
    PrintNotes(console, query.format, notes);
    return Exit::kDone;
  }
};

}  // namespace

std::unique_ptr<Command> Report() { return std::make_unique<ReportCommand>(); }
std::unique_ptr<Command> Disclosures() { return std::make_unique<DisclosuresCommand>(); }
std::unique_ptr<Command> Compare() { return std::make_unique<CompareCommand>(); }

}  // namespace accrete::commands
