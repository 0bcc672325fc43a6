// Several books as one trial balance, and the queries that each book answers for it.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "projections/presentation_currency.h"
#include "services/events/field_reader.h"
#include "services/queries/backend.h"
#include "services/queries/published_rates.h"
#include "services/queries/selection.h"

namespace accrete {
namespace {

using Rates = google::protobuf::RepeatedPtrField<v1::DatedRate>;

constexpr int kMaxRates = 100'000;
constexpr int kMaxBooks = 10'000;

struct Target {
  explicit Target(const auto& request)
      : currency(FieldReader(none).CurrencyCode("currency", request.currency())),
        as_of(FieldReader(none).Day("as_of", request.as_of())) {
    const FieldReader fields(none);
    fields.RequireAtMost("rates", request.rates_size(), kMaxRates);
    for (int i = 0; i < request.rates_size(); ++i) {
      const v1::DatedRate& rate = request.rates(i);
      const FieldReader in = fields.In("rates", i);
      const Date date = rate.date().empty() ? Date::Min() : in.Day("date", rate.date());
      const double value = in.Number("rate", rate.has_rate(), rate.rate(), 1e-9, 1e9);
      in.Require(
          rates[in.CurrencyCode("currency", rate.currency()).code()].emplace(date, value).second,
          "date", "has a rate already; keep one");
    }
  }

  Currency none;
  Currency currency;
  Date as_of;
  // In major units.
  std::map<std::string, RatesByDate> rates;
};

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

}  // namespace

v1::ListRatesResponse Answer(const QueryContext& context, const v1::ListRatesRequest& request) {
  const Scope scope(context, request.knowledge());
  const DateRange dates("", request.as_of());
  const std::string code =
      FieldReader(scope.currency()).CurrencyCode("currency", request.currency()).code();
  const auto [rates, changed] = RatesOf(scope, code);
  v1::ListRatesResponse response;
  *response.mutable_basis() = scope.basis();
  if (!changed.empty() && dates.Holds(changed.front())) {
    response.add_notes(fmt::format(
        "the {} rate of {} changed in book {} after that day was locked, so the change counts from "
        "the first open day; reopen the period to restate it",
        code, changed.front().ToString(), scope.book().text()));
  }
  for (const auto& [date, value] : rates) {
    if (!dates.Holds(date)) break;
    v1::DatedRate& rate = *response.add_rates();
    rate.set_currency(code);
    rate.set_date(date.ToString());
    rate.set_rate(value);
  }
  return response;
}

v1::TranslateBalancesResponse Answer(const QueryContext& context,
                                     const v1::TranslateBalancesRequest& request) {
  Target to(request);
  const Scope scope(context, request.knowledge());
  const Filter filter = FilterOf(request.filter(), scope, to.as_of);
  if (!filter.account.empty())
    throw BadInput("a trial balance has every account; remove that filter");
  v1::TranslateBalancesResponse response;
  *response.mutable_basis() = scope.basis();
  if (scope.currency() == to.currency || scope.currency().code().empty()) {
    std::map<BalanceKey, Money> own;
    scope.movements().Scan(filter, false,
                           [&](const BalanceKey& key, std::span<const Movement> days) {
                             own[{key.account}] += SumOf(days, Date::Min(), to.as_of);
                           });
    AddBalances(own, scope.currency(), *response.mutable_balances());
    return response;
  }

  RatesByDate& rates = to.rates[scope.currency().code()];
  if (const auto next = rates.upper_bound(to.as_of); next != rates.begin()) {
    const auto& [date, value] = *std::prev(next);
    v1::DatedRate& closing = *response.mutable_closing_rate();
    closing.set_currency(scope.currency().code());
    if (date != Date::Min()) closing.set_date(date.ToString());
    closing.set_rate(value);
  }
  for (auto& [date, rate] : rates) rate *= to.currency.scale() / scope.currency().scale();
  try {
    AddBalances(Translated(scope.movements(), filter, to.as_of, rates), to.currency,
                *response.mutable_balances());
  } catch (const BadInput& bad) {
    throw BadInput(
        fmt::format("book {} cannot be translated from {}: {}; publish one, or give --rate",
                    scope.book().text(), scope.currency().code(), bad.what()));
  }
  return response;
}

v1::ConsolidateResponse Backend::Consolidate(const v1::ConsolidateRequest& request) {
  const Target to(request);
  const std::vector<v1::BookStatus> books = BooksOf(*this, request);
  for (const v1::Event& event : request.with_events()) {
    const auto is_its = [&](const v1::BookStatus& book) {
      return book.basis().book() == event.book();
    };
    if (std::ranges::none_of(books, is_its) && request.rates_from().book() != event.book())
      throw BadInput(fmt::format(
          "an event to suppose is of book {:.200}, which is not among these; check its book",
          event.book()));
  }
  v1::ConsolidateResponse response;
  response.set_currency(to.currency.code());
  const auto published = [&](const std::string& foreign) -> Rates {
    v1::ListRatesRequest list;
    *list.mutable_knowledge() = response.has_rates_basis() ? At(response.rates_basis())
                                                           : SourceOfRates(request, books, foreign);
    Suppose(request, *list.mutable_knowledge());
    list.set_currency(foreign);
    list.set_as_of(request.as_of());
    const v1::ListRatesResponse found = Ask(list);
    if (found.basis().currency() != to.currency.code())
      throw BadInput(fmt::format("book {} has no rates in {}; name one that is kept in it",
                                 found.basis().book(), to.currency.code()));
    *response.mutable_rates_basis() = found.basis();
    for (const std::string& note : found.notes()) {
      if (std::count(response.notes().begin(), response.notes().end(), note) == 0)
        response.add_notes(note);
    }
    return found.rates();
  };

  std::map<BalanceKey, Money> sums;
  for (const v1::BookStatus& book : books) {
    const std::string& own = book.basis().currency();
    v1::TranslateBalancesRequest translate;
    *translate.mutable_knowledge() = At(book.basis());
    Suppose(request, *translate.mutable_knowledge());
    *translate.mutable_filter() = request.filter();
    translate.set_as_of(request.as_of());
    translate.set_currency(request.currency());
    if (!own.empty() && own != to.currency.code())
      *translate.mutable_rates() = to.rates.contains(own) ? request.rates() : published(own);
    for (const v1::Balance& balance : (*response.add_books() = Ask(translate)).balances())
      sums[{.account = Account(balance.account())}] += Currency::ParseTotal(balance.balance());
    if (book.pending_events() > 0)
      response.add_notes(fmt::format("book {} has events pending: {}", book.basis().book(),
                                     book.pending_events()));
  }
  AddBalances(sums, to.currency, *response.mutable_balances());
  return response;
}

}  // namespace accrete
