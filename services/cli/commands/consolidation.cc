// consolidate.
#include <fmt/core.h>

#include <charconv>

#include "services/cli/commands/commands.h"
#include "services/cli/printing.h"
#include "services/cli/requests.h"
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
  // Only its labels, and what it supposes.
  QueryOptions query;

  void Declare(Flags& flags) override {
    flags.Name("consolidate", "One trial balance of several books, in one currency")
        .Example("--store books --currency EUR --as-of 2021-12-31 --rate USD=0.88")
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
    v1::ConsolidateResponse response = connection.Open()->Consolidate(request);
    if (PrintedJson(console, format, response)) return Exit::kDone;

    if (format == Format::kTable)
      console.out << fmt::format(
          "{}, as of {}, in {}\n\n",
          Counted(static_cast<uint64_t>(response.books_size()), "book", "books"), as_of,
          response.currency());
    Sheet table(console.out, format, {{"account"}, {"balance", Sheet::Kind::kAmount}});
    for (const v1::Balance& balance : response.balances())
      table.Add({balance.account(), balance.balance()});
    table.Flush();
    for (const v1::TranslateBalancesResponse& book : response.books())
      response.add_notes(NoteOn(book));
    if (const v1::Basis& basis = response.rates_basis(); response.has_rates_basis())
      response.add_notes(
          fmt::format("rates from book {} at commit {}", basis.book(), basis.commit()));
    PrintNotes(console, format, response.notes());
    return Exit::kDone;
  }
};

}  // namespace

std::unique_ptr<Command> Consolidate() { return std::make_unique<ConsolidateCommand>(); }

}  // namespace accrete::commands
