#include "services/cli/documents/workbook.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <utility>

#include "ledger/currency.h"
#include "services/cli/documents/listings.h"
#include "services/cli/documents/xlsx.h"
#include "services/ingest/tables/dates.h"
#include "services/ingest/tables/readers.h"
#include "services/ingest/tables/templates.h"

namespace accrete {
namespace {

using Line = v1::Statement::Line;

// "by_coverage" is "By coverage".
std::string SheetName(std::string key) {
  std::ranges::replace(key, '_', ' ');
  key[0] = static_cast<char>(std::toupper(key[0]));
  for (const std::string_view word : {"Csm", "csm", "Oci", "oci"}) {
    if (const size_t at = key.find(word); at != std::string::npos)
      key.replace(at, 3, word.ends_with("ci") ? "OCI" : "CSM");
  }
  return key;
}

void AddTitle(Xlsx& book, const std::string& title, const std::string& remark) {
  book.Text(title, Xlsx::Look::kTitle);
  book.NextRow();
  book.Text(remark, Xlsx::Look::kRemark);
  book.NextRow();
  book.NextRow();
}

void AddCover(Xlsx& book, const CloseFigures& figures) {
  const v1::Basis& basis = figures.basis();
  book.AddSheet("Cover", 26, 70, 0);
  AddTitle(book, "Statements and disclosures", "Under IFRS 17 and IFRS 9");
  const auto add = [&](const std::string& label, const std::string& text) {
    if (text.empty()) return;
    book.Text(label, Xlsx::Look::kRemark);
    book.Text(text);
    book.NextRow();
  };
  add("Book", basis.book());
  add("Selection", figures.Selection());
  add("Currency", basis.currency());
  add("Period of the disclosures",
      (figures.from.empty() ? "The start" : figures.from) + " to " + figures.as_of);
  add("Commit", fmt::format("{}, made at {}", basis.commit(), basis.time()));
  add("Hash", basis.hash());
  add("Checks",
      figures.checks.open_count() == 0
          ? "None is open"
          : fmt::format("Open warnings: {}, of which {} blocking. The sheet Checks lists them",
                        figures.checks.open_count(), figures.checks.blocking_count()));
  book.NextRow();
  for (const std::string& note : figures.disclosures.notes()) add("Note", note);
}

void AddNotes(Xlsx& book, const google::protobuf::RepeatedPtrField<std::string>& notes) {
  for (const std::string& note : notes) {
    book.NextRow();
    book.Text(note, Xlsx::Look::kRemark);
  }
}

void AddLines(Xlsx& book, const v1::Statement& statement, bool dated, const std::string& heading) {
  using enum Xlsx::Look;
  book.Text(heading, kHeading);
  for (const std::string& column : statement.columns()) {
    if (dated) {
      book.Day(column, kFigureHeading);
    } else {
      book.Text(column, kFigureHeading);
    }
  }
  book.NextRow();
  std::string section;
  for (const Line& line : statement.lines()) {
    if (std::exchange(section, line.section()) != line.section() && !section.empty()) {
      book.Text(section, kRemark);
      book.NextRow();
    }
    const Xlsx::Look part = line.role() == Line::ROLE_DETAIL ? kDetail : kItem;
    const Xlsx::Look look = line.role() == Line::ROLE_TOTAL ? kTotal : part;
    book.Text(line.label(), look);
    for (int i = 0; i < line.amounts_size(); ++i) {
      if (i < line.texts_size() && !line.texts(i).empty()) {
        book.Text(line.texts(i), look);
      } else if (line.rates() && !line.amounts(i).empty()) {
        book.Rate(std::stod(line.amounts(i)));
      } else {
        book.Amount(line.amounts(i), look);
      }
    }
    book.NextRow();
  }
}

void AddStatement(Xlsx& book, const std::string& sheet, const v1::Statement& statement, bool dated,
                  const std::string& remark) {
  book.AddSheet(sheet, 58, 20, 4);
  AddTitle(book, statement.title(), remark);
  AddLines(book, statement, dated, "");
}

void AddForecast(Xlsx& book, const v1::GetForecastResponse& forecast, const std::string& remark) {
  book.AddSheet("Forecast", 58, 20, 4);
  AddTitle(book, "Forecast from " + forecast.from(), remark);
  for (const v1::Statement& statement : forecast.statements()) {
    AddLines(book, statement, true, statement.title());
    book.NextRow();
  }
  AddNotes(book, forecast.notes());
}

void AddCell(Xlsx& book, const std::string& text, Listing::Kind kind) {
  using enum Listing::Kind;
  if (text.empty() || kind == kText) return book.Text(text);
  if (kind == kDate) return book.Day(text);
  if (kind == kAmount) return book.Amount(text);
  return kind == kRate ? book.Rate(std::stod(text)) : book.Quantity(std::stod(text));
}

void AddListing(Xlsx& book, const std::string& sheet, const std::string& title,
                const Listing& listing, const std::string& remark) {
  book.AddSheet(sheet, 44, 20, 4);
  AddTitle(book, title, remark);
  for (const auto& [name, kind] : listing.columns) {
    book.Text(name.starts_with("label:") ? name : SheetName(name),
              kind == Listing::Kind::kText ? Xlsx::Look::kHeading : Xlsx::Look::kFigureHeading);
  }
  book.NextRow();
  for (const std::vector<std::string>& row : listing.rows) {
    for (size_t i = 0; i < row.size(); ++i) AddCell(book, row[i], listing.columns[i].kind);
    book.NextRow();
  }
}

void AddGroups(Xlsx& book, const v1::ListGroupsResponse& groups, const std::string& remark) {
  book.AddSheet("Groups", 30, 20, 4);
  AddTitle(book, "Groups, as last measured", remark);
  for (const char* name : {"Group", "Portfolio", "Model", "Finance method"})
    book.Text(name, Xlsx::Look::kHeading);
  for (const char* name : {"Measured on", "Future cash flows", "Risk adjustment", "CSM",
                           "Loss component", "Accumulated OCI", "Yield"})
    book.Text(name, Xlsx::Look::kFigureHeading);
  book.NextRow();
  for (const v1::GroupMeasurement& group : groups.groups()) {
    for (const std::string& text :
         {group.group(), group.portfolio(), group.model(), group.finance_method()})
      book.Text(text);
    book.Day(group.measured_on());
    for (const std::string& amount : {group.future_cash_flows(), group.risk_adjustment(),
                                      group.csm(), group.loss_component(), group.accumulated_oci()})
      book.Amount(amount);
    if (group.has_pnl_yield()) book.Rate(group.pnl_yield());
    book.NextRow();
  }
  book.AddFilter();
}

void AddChecks(Xlsx& book, const v1::ListChecksResponse& checks, const std::string& remark) {
  book.AddSheet("Checks", 20, 24, 4);
  AddTitle(book, "Checks of the whole book", remark);
  for (const char* name :
       {"Check", "Severity", "Subject", "Date", "Event", "Acknowledged by", "Reason", "Message"})
    book.Text(name, Xlsx::Look::kHeading);
  book.NextRow();
  for (const v1::Finding& finding : checks.findings()) {
    book.Text(finding.check());
    book.Text(finding.severity() == v1::Finding::BLOCKING ? "blocking" : "warning");
    book.Text(finding.subject());
    book.Day(finding.date());
    for (const std::string& text :
         {finding.event().id(), finding.acknowledged_by(), finding.reason(), finding.message()})
      book.Text(text);
    book.NextRow();
  }
  book.AddFilter();
}

}  // namespace

void WriteCloseWorkbook(const CloseFigures& figures, const WorkbookFigures& more,
                        const std::filesystem::path& path) {
  const v1::Basis& basis = figures.basis();
  const std::string remark =
      fmt::format("Book {}, in {}, at commit {}", basis.book(), basis.currency(), basis.commit()) +
      (basis.has_supposed_events() ? ", with events that are not stored" : "");
  Xlsx book(path, Currency::FromCode(basis.currency()).decimals());
  AddCover(book, figures);
  for (const v1::Statement& statement : figures.report.statements())
    AddStatement(book, SheetName(statement.key()), statement, true, remark);
  for (const v1::Statement& statement : figures.disclosures.statements())
    AddStatement(book, SheetName(statement.key()), statement, false,
                 remark + ", for the period to " + figures.as_of);
  AddGroups(book, figures.groups, remark);
  AddListing(book, "Analysis", "Analysis of change", ListingOf(figures.analysis, true),
             remark + ", for the period to " + figures.as_of);
  if (!figures.holdings.holdings().empty()) {
    AddListing(book, "Holdings", "Holdings on " + figures.as_of, ListingOf(figures.holdings),
               remark);
    book.AddFilter();
  }
  if (more.sensitivities) {
    AddListing(book, "Sensitivities", "Sensitivities on " + figures.as_of,
               ListingOf(*more.sensitivities), remark);
    AddNotes(book, more.sensitivities->notes());
  }
  if (more.forecast) AddForecast(book, *more.forecast, remark);
  if (!figures.checks.findings().empty()) AddChecks(book, figures.checks, remark);
  for (int i = 0; const v1::Statement& statement : figures.ifrs18.statements()) {
    const bool in_both = i++ < figures.report.statements_size();
    AddStatement(book, (in_both ? "IFRS 18 " : "") + SheetName(statement.key()), statement, true,
                 remark);
  }
  AddListing(book, "Trial balance", "Trial balance, with debits positive", figures.trial_balance,
             remark + ", for the period to " + figures.as_of);
  book.AddFilter();
  book.Close();
}

void WriteTemplateWorkbook(const std::string& kind, bool wide, const std::filesystem::path& path) {
  const Cells cells = ReadCsv(TemplateOf(kind, wide), ',');
  const auto notes = NotesOnTemplate(kind, wide);
  Xlsx book(path, 2);
  book.AddSheet(Folded(kind), 20, 20, 1);
  for (size_t row = 0; row < cells.rows(); ++row) {
    for (size_t column = 0; column < cells.WidthOf(row); ++column) {
      const std::string text(cells.At(row, column).text);
      const std::optional<WrittenNumber> number = WrittenNumber::From(text);
      if (row == 0) {
        book.Comment(notes[column].second);
        book.Text(text, Xlsx::Look::kHeading);
      } else if (number && number->percent) {
        book.Rate(std::stod(*number->Plain(kDecimalPoint) + "e-2"));
      } else if (text.empty() || (number && text.find('.') != std::string::npos)) {
        book.Amount(text);
      } else if (!number && WrittenDate::From(text)) {
        book.Day(text);
      } else {
        book.Text(text);
      }
    }
    book.NextRow();
  }
  book.Close();
}

}  // namespace accrete
