// consolidate.
#include <fmt/core.h>

#include <charconv>

#include "services/cli/commands/commands.h"
#include "services/cli/printing.h"
#include "services/cli/requests.h"
#include "services/cli/statement_printing.h"
#include "services/queries/backend.h"
#include "services/server/runtime/system.h"

namespace accrete::commands {
namespace {

// BOOK, or BOOK=COMMIT.
v1::Knowledge Pinned(const std::string& text) {
  const size_t equals = text.rfind('=');
  return KnowledgeOf(text.substr(0, equals),
                     equals == std::string::npos ? "" : text.substr(equals + 1));
}

v1::DatedRate RateOf(const std::string& text) {
  const auto [name, value, place] = Setting::From(text, "--rate " + text);
  double number = 0;
  const char* end = value.data() + value.size();
  if (std::from_chars(value.data(), end, number) != std::from_chars_result{end, {}})
    throw BadInput(place + ": the rate is not a number; write it as in USD=0.88");
  const size_t at = name.find('@');
  v1::DatedRate rate;
  rate.set_currency(name.substr(0, at));
  if (at != std::string::npos) rate.set_date(name.substr(at + 1));
  rate.set_rate(number);
  return rate;
}

std::string NoteOn(const v1::TranslateBalancesResponse& book) {
  const v1::Basis& basis = book.basis();
  std::string note =
      fmt::format("book {} at commit {}, {:.12}", basis.book(), basis.commit(), basis.hash());
  if (basis.has_supposed_events())
    note +=
        fmt::format(", with {} not stored", Counted(basis.supposed_events(), "event", "events"));
  if (!book.has_closing_rate()) return note;
  const v1::DatedRate& rate = book.closing_rate();
  return note + fmt::format(", with {} closing at {}{}", rate.currency(), rate.rate(),
                            rate.date().empty() ? "" : " of " + rate.date());
}

struct ConsolidateCommand : Command {
  Connection connection;
  Format format = Format::kTable;
  std::string as_of;
  std::string currency;
  std::vector<std::string> books;
  std::vector<std::string> rates;
  std::string rates_from;
  bool statements = false;
  std::string layout;
  bool investing_apart = false;
  bool disclosures = false;
  NoteOptions notes;
  // Only its first day, its labels, and what it supposes.
  QueryOptions query;

  void Declare(Flags& flags) override {
    flags.Name("consolidate", "Several books as one: a trial balance, or statements and notes")
        .Example("--store books --currency EUR --as-of 2021-12-31 --rate USD=0.88")
        .Example(
            "--store books --currency EUR --as-of 2021-12-31 --layout ifrs18 --disclosures "
            "--comparative")
        .StoreOrServer(connection)
        .Formats(format)
        .AsOf(as_of)
        .Required()
        .Narrowing("--currency", currency, "CODE", "To present it in")
        .Required()
        .Values("--books", books, "LIST", "Each BOOK or BOOK=COMMIT (default: all)")
        .CommaSeparated()
        .Values("--rate", rates, "CODE[@DATE]=RATE", "What one unit of a currency is worth")
        .Narrowing("--rates-from", rates_from, "BOOK[=COMMIT]", "The book that has the other rates")
        .Switch("--statements", statements, "The statements, in place of the trial balance")
        .Layout(layout, "The same, in this layout")
        .Switch("--investing-is-not-main", investing_apart,
                "For IFRS 18: it is no main business of the group")
        .Switch("--disclosures", disclosures, "The notes, in place of the trial balance")
        .NoteChoices(notes)
        .Narrowing("--from", query.from, "DATE", "The first day of their period")
        .Labels(query.labels)
        .With(connection, query.book, query.with);
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    v1::ConsolidateRequest request;
    request.set_as_of(as_of);
    request.set_currency(currency);
    *request.mutable_filter() = FilterFrom(query);
    AddEvents(query.with.events, *request.mutable_with_events());
    for (const std::string& book : books) *request.add_books() = Pinned(book);
    for (const std::string& rate : rates) *request.add_rates() = RateOf(rate);
    *request.mutable_rates_from() = Pinned(rates_from);
    *request.mutable_presentation() = Wanted();
    v1::ConsolidateResponse response = connection.Open()->Consolidate(request);
    if (PrintedJson(console, format, response)) return Exit::kDone;

    if (format == Format::kTable)
      console.out << fmt::format(
          "{}{}, as of {}, in {}\n\n",
          Counted(static_cast<uint64_t>(response.books_size()), "book", "books"),
          query.from.empty() ? "" : ", from " + query.from, as_of, response.currency());
    PrintFigures(console, request.presentation(), response);
    for (const v1::TranslateBalancesResponse& book : response.books())
      response.add_notes(NoteOn(book));
    if (const v1::Basis& basis = response.rates_basis(); response.has_rates_basis())
      response.add_notes(
          fmt::format("rates from book {} at commit {}", basis.book(), basis.commit()));
    PrintNotes(console, format, response.notes());
    return Exit::kDone;
  }

  [[nodiscard]] v1::Presentation Wanted() const {
    v1::Presentation wanted;
    wanted.set_from(query.from);
    wanted.set_statements(statements || !layout.empty());
    wanted.set_layout(LayoutNamed(layout));
    wanted.set_investing_is_not_main_business(investing_apart);
    wanted.set_disclosures(disclosures || !notes.only.empty());
    for (const std::string& key : notes.only) wanted.add_only(key);
    wanted.set_comparative(notes.comparative);
    return wanted;
  }

  // CSV has one shape: balances, statements as a report has them, or with notes a row a cell.
  void PrintFigures(const Console& console, const v1::Presentation& wanted,
                    const v1::ConsolidateResponse& response) const {
    const bool cells = format == Format::kCsv && wanted.disclosures();
    Statements tables = cells ? response.statements() : Statements();
    tables.MergeFrom(response.disclosures());
    if (response.has_eliminations() && (cells || format == Format::kTable))
      *tables.Add() = response.eliminations();
    if (wanted.statements() && !cells) PrintStatements(console, format, response.statements());
    if (!wanted.statements() && !wanted.disclosures()) {
      Sheet table(console.out, format, {{"account"}, {"balance", Sheet::Kind::kAmount}});
      for (const v1::Balance& balance : response.balances())
        table.Add({balance.account(), balance.balance()});
      table.Flush();
    }
    if (format == Format::kTable && !tables.empty() &&
        (wanted.statements() || !wanted.disclosures()))
      console.out << '\n';
    if (cells || !tables.empty()) PrintTables(console, format, tables, notes.WithWords());
  }
};

}  // namespace

std::unique_ptr<Command> Consolidate() { return std::make_unique<ConsolidateCommand>(); }

}  // namespace accrete::commands
