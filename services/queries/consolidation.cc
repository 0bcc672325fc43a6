// Several books as one: the sum of what each answers for it.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "ledger/chart/accounts.h"
#include "services/queries/backend.h"
#include "services/queries/consolidation_target.h"
#include "services/queries/notes/notes.h"

namespace accrete {
namespace {

using Rates = google::protobuf::RepeatedPtrField<v1::DatedRate>;

constexpr int kMaxBooks = 10'000;

std::vector<v1::BookStatus> BooksOf(Backend& backend, const v1::ConsolidateRequest& request) {
  if (request.books_size() > kMaxBooks)
    throw BadInput(fmt::format("name at most {} books", kMaxBooks));
  std::vector<v1::BookStatus> books;
  std::set<std::string> named;
  v1::GetStatusRequest status;
  if (request.books().empty())
    std::ranges::copy(backend.Ask(status).books(), std::back_inserter(books));
  for (const v1::Knowledge& knowledge : request.books()) {
    CheckName("a book", knowledge.book());
    if (!knowledge.with_events().empty())
      throw BadInput("a book has with_events of its own; give them in the request's");
    if (!named.insert(knowledge.book()).second)
      throw BadInput("book " + knowledge.book() + " is named twice; name it once");
    *status.mutable_knowledge() = knowledge;
    books.push_back(backend.Ask(status).books(0));
  }
  if (books.empty()) throw NotFound("there is no book to read yet; ingest some events first");
  return books;
}

v1::Knowledge At(const v1::Basis& basis) {
  v1::Knowledge knowledge;
  knowledge.set_book(basis.book());
  knowledge.set_commit(basis.commit());
  return knowledge;
}

void Suppose(const v1::ConsolidateRequest& request, v1::Knowledge& knowledge) {
  for (const v1::Event& event : request.with_events()) {
    if (event.book() == knowledge.book()) *knowledge.add_with_events() = event;
  }
}

v1::Knowledge SourceOfRates(const v1::ConsolidateRequest& request,
                            std::span<const v1::BookStatus> books, const std::string& foreign) {
  if (!request.rates_from().book().empty()) return request.rates_from();
  const auto at_home = [&](const v1::BookStatus& book) {
    return book.basis().currency() == request.currency();
  };
  if (std::ranges::count_if(books, at_home) == 1)
    return At(std::ranges::find_if(books, at_home)->basis());
  throw BadInput(
      fmt::format("rates for {} are needed; give --rate, or name a book in {} with --rates-from",
                  foreign, request.currency()));
}

void AddOnce(const std::string& note, TextList& notes) {
  if (std::count(notes.begin(), notes.end(), note) == 0) *notes.Add() = note;
}

// Asks each book in turn.
class Consolidator {
 public:
  Consolidator(Backend& backend, const v1::ConsolidateRequest& request)
      : backend_(backend), request_(request), to_(request), books_(BooksOf(backend, request)) {
    for (const v1::Event& event : request.with_events()) {
      const auto is_its = [&](const v1::BookStatus& book) {
        return book.basis().book() == event.book();
      };
      if (std::ranges::none_of(books_, is_its) && request.rates_from().book() != event.book())
        throw BadInput(fmt::format(
            "an event to suppose is of book {:.200}, which is not among these; check its book",
            event.book()));
    }
  }

  v1::ConsolidateResponse Run() {
    v1::Presentation wanted = request_.presentation();
    static_cast<void>(NoteKeys(wanted.only(), false));
    if (wanted.comparative() && !IsPresented(wanted))
      throw BadInput("only statements and notes have a year before; ask for them too");
    if (wanted.comparative() && wanted.from().empty())
      wanted.set_from(YearBefore(to_.as_of).PlusDays(1).ToString());
    response_.set_currency(to_.currency.code());
    std::map<BalanceKey, Money> sums;
    for (const v1::BookStatus& book : books_) {
      v1::TranslateBalancesResponse& part = *response_.add_books() =
          PartOf(book, to_.as_of, wanted);
      for (const v1::Balance& balance : part.balances())
        sums[{.account = Account(balance.account())}] += Currency::ParseTotal(balance.balance());
      Take(part, *response_.mutable_statements(), *response_.mutable_disclosures());
      for (const std::string& note : part.notes())
        AddOnce(fmt::format("book {}: {}", book.basis().book(), note), *response_.mutable_notes());
      part.clear_notes();
      if (book.pending_events() > 0)
        response_.add_notes(fmt::format("book {} has events pending: {}", book.basis().book(),
                                        book.pending_events()));
    }
    AddBalances(sums, to_.currency, *response_.mutable_balances());
    if (wanted.comparative()) AddYearBefore(wanted);
    FinishNotes(!wanted.only().empty(), *response_.mutable_disclosures(),
                *response_.mutable_notes());
    AddEliminations();
    return std::move(response_);
  }

 private:
  v1::TranslateBalancesResponse PartOf(const v1::BookStatus& book, Date day,
                                       const v1::Presentation& wanted) {
    const std::string& own = book.basis().currency();
    v1::TranslateBalancesRequest translate;
    *translate.mutable_knowledge() = At(book.basis());
    Suppose(request_, *translate.mutable_knowledge());
    *translate.mutable_filter() = request_.filter();
    translate.set_as_of(day.ToString());
    if (day != to_.as_of) translate.set_presented_on(request_.as_of());
    translate.set_currency(request_.currency());
    if (!own.empty() && own != to_.currency.code())
      *translate.mutable_rates() = to_.rates.contains(own) ? request_.rates() : Published(own);
    for (const v1::BookStatus& other : books_) translate.add_counterparties(other.basis().book());
    *translate.mutable_presentation() = wanted;
    return backend_.Ask(translate);
  }

  // Asked for once, however many books and years have that currency.
  const Rates& Published(const std::string& foreign) {
    if (const auto known = published_.find(foreign); known != published_.end())
      return known->second;
    v1::ListRatesRequest list;
    *list.mutable_knowledge() = response_.has_rates_basis()
                                    ? At(response_.rates_basis())
                                    : SourceOfRates(request_, books_, foreign);
    Suppose(request_, *list.mutable_knowledge());
    list.set_currency(foreign);
    list.set_as_of(request_.as_of());
    const v1::ListRatesResponse found = backend_.Ask(list);
    if (found.basis().currency() != to_.currency.code())
      throw BadInput(fmt::format("book {} has no rates in {}; name one that is kept in it",
                                 found.basis().book(), to_.currency.code()));
    *response_.mutable_rates_basis() = found.basis();
    for (const std::string& note : found.notes()) AddOnce(note, *response_.mutable_notes());
    return published_[foreign] = found.rates();
  }

  void Take(v1::TranslateBalancesResponse& part, StatementList& statements,
            StatementList& notes) const {
    AddStatements(part.statements(), to_.currency, statements);
    AddStatements(part.disclosures(), to_.currency, notes);
    part.clear_statements();
    part.clear_disclosures();
  }

  // The statements' columns rise by date, as those of a report do.
  void AddYearBefore(v1::Presentation wanted) {
    const Date last = YearBefore(to_.as_of);
    wanted.set_from(FirstDayOfYearBefore(Date::Parse(wanted.from())).ToString());
    StatementList statements;
    StatementList notes;
    for (const v1::BookStatus& book : books_) {
      v1::TranslateBalancesResponse part = PartOf(book, last, wanted);
      Take(part, statements, notes);
    }
    response_.add_notes(
        statements.empty() && notes.empty()
            ? "There are no figures for the year before"
            : fmt::format("The year before runs from {} to {}", wanted.from(), last.ToString()));
    AddStatements(response_.statements(), to_.currency, statements);
    response_.mutable_statements()->Swap(&statements);
    SetBeside(std::move(notes), to_.currency, *response_.mutable_disclosures());
  }

  void AddEliminations() {
    // By the two books in order, and then by the one that has left it out.
    std::map<std::pair<std::string, std::string>, std::map<std::string, const v1::Elimination*>>
        pairs;
    for (const v1::TranslateBalancesResponse& part : response_.books()) {
      const std::string& book = part.basis().book();
      for (const v1::Elimination& row : part.eliminations())
        pairs[std::minmax(book, row.counterparty())][book] = &row;
    }
    if (pairs.empty()) return;
    NoteTable table("eliminations", "Eliminated between books",
                    {"Net assets", "Capital", "Earlier results", "Profit", "OCI", "Unmatched"},
                    to_.currency);
    for (const auto& [books, sides] : pairs) {
      const std::string both = fmt::format("{} and {}", books.first, books.second);
      table.Section("Between " + both);
      Money unmatched;
      for (const auto& [book, row] : sides) {
        NoteTable::Cells cells;
        for (const std::string* amount : {&row->net_assets(), &row->capital(), &row->earlier(),
                                          &row->profit(), &row->oci(), &row->unmatched()})
          cells.emplace_back(Currency::ParseTotal(*amount));
        unmatched += std::get<Money>(cells.back());
        table.Item(fmt::format("{}:{}", book, row->counterparty()), "In " + book, cells);
      }
      table.Total(fmt::format("difference:{}:{}", books.first, books.second), "Difference");
      if (sides.size() == 1) {
        response_.add_notes(
            fmt::format("of books {}, only {} has anything marked for the other; send facts_stated",
                        both, sides.begin()->first));
      }
      if (!unmatched.zero()) {
        response_.add_notes(fmt::format("books {} differ by {}, which stays on {}", both,
                                        to_.currency.Format(unmatched), chart::kBetweenBooks));
      }
    }
    *response_.mutable_eliminations() = table.Done();
  }

  Backend& backend_;
  const v1::ConsolidateRequest& request_;
  Target to_;
  std::vector<v1::BookStatus> books_;
  std::map<std::string, Rates> published_;
  v1::ConsolidateResponse response_;
};

}  // namespace

v1::ConsolidateResponse Backend::Consolidate(const v1::ConsolidateRequest& request) {
  return Consolidator(*this, request).Run();
}

}  // namespace accrete
