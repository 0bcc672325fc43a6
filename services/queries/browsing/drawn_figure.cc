// Divides a figure of a note or of the analysis. Those rest on measurements too, so each part is
// the same answer again for that part alone.
#include <algorithm>
#include <set>

#include "ledger/base/parallel.h"
#include "projections/measurements.h"
#include "services/queries/browsing/breakdown.h"
#include "services/queries/notes/notes.h"

namespace accrete {
namespace {

struct Cell {
  std::string title;
  std::string label;
  Money amount;
};

class CellReader {
 public:
  CellReader(const QueryContext& context, const FigureAsked& asked)
      : context_{.view = asked.scope.view(), .progress = context.progress}, asked_(asked) {}

  // A `whole` must have the line and the column. Its parts need not.
  [[nodiscard]] Cell Read(const v1::Filter& filter, bool whole) const {
    return asked_.request.statement() == "analysis" ? OfAnalysis(filter, whole)
                                                    : OfNote(filter, whole);
  }

 private:
  template <typename Request>
  [[nodiscard]] Request About(const v1::Filter& filter) const {
    Request request;
    *request.mutable_knowledge() = NamingBook(asked_.scope.book());
    request.mutable_knowledge()->set_commit(asked_.scope.known.number);
    *request.mutable_filter() = filter;
    request.set_from(asked_.request.from());
    request.set_as_of(asked_.period.last().ToString());
    return request;
  }

  [[nodiscard]] Cell OfAnalysis(const v1::Filter& filter, bool whole) const {
    using Row = v1::GetAnalysisResponse::Row;
    const std::vector<std::string> columns = {"future_cash_flows", "risk_adjustment", "csm",
                                              "loss_component",    "profit",          "oci"};
    const std::string& column = asked_.request.column();
    if (std::ranges::count(columns, column) == 0)
      RefuseName("column of the analysis", column, columns);
    const v1::GetAnalysisResponse analysis =
        Answer(context_, About<v1::GetAnalysisRequest>(filter));
    std::vector<std::string> keys;
    for (const Row& row : analysis.rows()) {
      if (keys.emplace_back(row.step() + (row.reason().empty() ? "" : ":") + row.reason()) !=
          asked_.request.line())
        continue;
      return {"Analysis of change", row.label(),
              Currency::ParseTotal(Row::GetReflection()->GetString(
                  row, Row::descriptor()->FindFieldByName(column)))};
    }
    if (whole && asked_.within.empty())
      RefuseName("row of the analysis", asked_.request.line(), keys);
    return {"Analysis of change", asked_.request.line()};
  }

  [[nodiscard]] Cell OfNote(const v1::Filter& filter, bool whole) const {
    const v1::GetBreakdownRequest& wanted = asked_.request;
    if (wanted.statement() == "sensitivity")
      throw BadInput("a sensitivity is not posted; narrow `sensitivities` by portfolio or group");
    std::vector<std::string> keys = {"profit_or_loss", "comprehensive_income",
                                     "balance_sheet",  "changes_in_equity",
                                     "cash_flows",     "balances",
                                     "movements",      "analysis"};
    std::ranges::move(NoteKeys({}, false), std::back_inserter(keys));
    if (std::ranges::count(keys, wanted.statement()) == 0)
      RefuseName("statement", wanted.statement(), keys);
    auto request = About<v1::GetDisclosuresRequest>(filter);
    request.add_only(wanted.statement());
    request.set_without_checks(true);
    const v1::GetDisclosuresResponse answer = Answer(context_, request);
    const v1::Statement& note = answer.statements(0);
    const auto line = std::find_if(note.lines().begin(), note.lines().end(),
                                   [&](const auto& one) { return one.key() == wanted.line(); });
    const auto column =
        wanted.column().empty() && note.columns_size() == 1
            ? note.columns().begin()
            : std::find(note.columns().begin(), note.columns().end(), wanted.column());
    if (whole && asked_.within.empty())
      RequireCell(note, line != note.lines().end(), column != note.columns().end());
    if (line == note.lines().end() || column == note.columns().end())
      return {note.title(), wanted.line()};
    const auto place = static_cast<int>(column - note.columns().begin());
    const std::string amount = place < line->amounts_size() ? line->amounts(place) : "";
    if (whole && (line->rates() || (amount.empty() && asked_.within.empty())))
      throw BadInput("that cell holds no amount, so it has no parts; choose another");
    return {note.title(), line->label(), amount.empty() ? Money() : Currency::ParseTotal(amount)};
  }

  void RequireCell(const v1::Statement& note, bool has_line, bool has_column) const {
    std::vector<std::string> keys;
    for (const v1::Statement::Line& line : note.lines()) keys.push_back(line.key());
    if (!has_line) RefuseName("line of " + note.key(), asked_.request.line(), keys);
    if (!has_column)
      RefuseName("column of " + note.key(), asked_.request.column(),
                 {note.columns().begin(), note.columns().end()});
  }

  QueryContext context_;
  const FigureAsked& asked_;
};

v1::Filter NarrowedTo(v1::Filter filter, const Whereabouts& place) {
  if (place.kind == "lot" || place.name.empty())
    throw BadInput("the notes and the analysis go by portfolio, pool and group; name one of those");
  if (place.kind == "portfolio") filter.set_portfolio(place.name.text());
  if (place.kind == "pool") filter.set_pool(place.name.text());
  if (place.kind == "group") filter.set_group(place.name.text());
  return filter;
}

std::vector<Whereabouts> PlacesOf(const FigureAsked& asked) {
  const v1::GetBreakdownRequest& request = asked.request;
  const bool by_subject = request.by() == v1::GetBreakdownRequest::BY_SUBJECT;
  const bool of_lots = request.statement() == "investments" ||
                       request.statement() == "credit_losses" || request.line() == "investments";
  std::set<Whereabouts> places;
  asked.scope.movements().Scan(
      asked.narrowed, true, [&](const BalanceKey& key, std::span<const Movement> days) {
        if (days.empty() || days.front().date > asked.period.last() ||
            key.dimensions.lot.empty() == of_lots)
          return;
        const Whereabouts place = Whereabouts::Of(key.dimensions, by_subject);
        if (!place.name.empty() && place.kind != "lot" && (of_lots || place.kind != "pool"))
          places.insert(place);
      });
  return {places.begin(), places.end()};
}

}  // namespace

void DivideDrawn(const QueryContext& context, const FigureAsked& asked,
                 v1::GetBreakdownResponse& response) {
  if (asked.request.by() == v1::GetBreakdownRequest::BY_ENTRY)
    throw BadInput(
        "only a line of the statements or an account goes down to entries; divide this by "
        "portfolio or subject");
  v1::Filter filter = asked.request.filter();
  for (const Whereabouts& place : asked.within) filter = NarrowedTo(std::move(filter), place);
  const CellReader reader(context, asked);
  const Cell whole = reader.Read(filter, true);
  const Currency& currency = asked.scope.currency();
  response.set_title(whole.title);
  response.set_label(whole.label);
  response.set_amount(currency.Format(whole.amount));

  const std::vector<Whereabouts> places = PlacesOf(asked);
  std::vector<Money> amounts(places.size());
  std::atomic<uint64_t> done = 0;
  InParallel(places.size(), [&](size_t i) {
    context.progress("drawing each part", done++, places.size());
    amounts[i] = reader.Read(NarrowedTo(filter, places[i]), false).amount;
  });
  Money rest = whole.amount;
  for (size_t i = 0; i < places.size(); ++i) {
    asked.AddPart(places[i], amounts[i], std::nullopt, response);
    rest -= amounts[i];
  }
  if (rest.zero()) return;
  response.set_rest(currency.Format(rest));
  response.add_notes(
      "The rest belongs to none of these, or lies on another line when a part is drawn alone");
}

}  // namespace accrete
