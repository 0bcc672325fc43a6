#include "services/queries/browsing/breakdown.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "ledger/base/typed_text.h"

namespace accrete {
namespace {

Whereabouts WhereaboutsOf(const v1::Place& place) {
  constexpr std::array<std::string_view, 4> kKinds = {"portfolio", "pool", "group", "lot"};
  const auto* kind = std::ranges::find(kKinds, place.kind());
  if (kind == kKinds.end())
    RefuseName("kind of place", place.kind(), {kKinds.begin(), kKinds.end()});
  if (place.name().empty() && (*kind == "pool" || *kind == "lot"))
    throw BadInput(fmt::format("the {} has no name; give one", *kind));
  return {*kind, Name<PlaceTag>(place.name())};
}

void Narrow(const Whereabouts& place, Dimensions& of) {
  const auto set = [&]<typename Id>(Id& name) {
    if (name.empty()) name = Id(place.name.text());
  };
  if (place.kind == "portfolio") set(of.portfolio);
  if (place.kind == "pool") set(of.pool);
  if (place.kind == "group") set(of.group);
  if (place.kind == "lot") set(of.lot);
}

bool HasPostings(const Scope& scope, const Filter& filter) {
  bool any = false;
  scope.movements().Scan(filter, false,
                         [&](const BalanceKey&, std::span<const Movement>) { any = true; });
  return any;
}

}  // namespace

void RefuseName(std::string_view what, const std::string& name,
                const std::vector<std::string>& known) {
  if (name.empty())
    throw BadInput(fmt::format("the {} is missing; give one of {}", what, fmt::join(known, ", ")));
  throw BadInput(fmt::format("\"{:.60}\" is no {}{}; use {}", name, what, DidYouMean(name, known),
                             fmt::join(known, ", ")));
}

Whereabouts Whereabouts::Of(const Dimensions& of, bool subject) {
  const auto named = [](std::string_view sort, const auto& own) {
    return Whereabouts{sort, Name<PlaceTag>(own.text())};
  };
  if (subject)
    return of.group.empty() && !of.lot.empty() ? named("lot", of.lot) : named("group", of.group);
  return of.portfolio.empty() && !of.pool.empty() ? named("pool", of.pool)
                                                  : named("portfolio", of.portfolio);
}

FigureAsked::FigureAsked(const Scope& of, const v1::GetBreakdownRequest& stated)
    : scope(of), request(stated) {
  v1::Periods periods;
  periods.set_from(request.from());
  periods.set_as_of(request.as_of());
  period = ChooseColumns(scope, periods);
  narrowed = whole = FilterOf(request.filter(), scope, period.last());
  if (!v1::GetBreakdownRequest::By_IsValid(request.by()))
    throw BadInput("what to divide by is unknown; use portfolio, subject or entry");
  for (const v1::Place& place : request.within())
    Narrow(within.emplace_back(WhereaboutsOf(place)), narrowed.dimensions);
}

bool FigureAsked::IsWithin(const Dimensions& of) const {
  return std::ranges::all_of(within, [&](const Whereabouts& place) {
    return Whereabouts::Of(of, place.is_subject()) == place;
  });
}

void FigureAsked::AddPart(const Whereabouts& place, Money amount, std::optional<uint32_t> subjects,
                          v1::GetBreakdownResponse& response) const {
  if (amount.zero()) return;
  v1::GetBreakdownResponse::Part& part = *response.add_parts();
  part.mutable_place()->set_kind(std::string(place.kind));
  part.mutable_place()->set_name(place.name.text());
  part.set_amount(scope.currency().Format(amount));
  if (subjects) part.set_subjects(*subjects);
}

v1::GetBreakdownResponse Answer(const QueryContext& context,
                                const v1::GetBreakdownRequest& request) {
  using Part = v1::GetBreakdownResponse::Part;
  const Page page(request.page_size(), request.page_token());
  const Scope scope(context, page.Pin(request.knowledge()));
  const FigureAsked asked(scope, request);
  if (asked.period.ends.empty())
    throw NotFound("the book has no figures by then; choose a later commit");
  v1::GetBreakdownResponse response;
  *response.mutable_basis() = scope.basis();
  if (asked.period.from != Date::Min()) response.set_from(asked.period.from.ToString());
  response.set_as_of(asked.period.last().ToString());
  if (!DividePosted(asked, page, response)) DivideDrawn(context, asked, response);
  const auto size = [](const Part* part) {
    return std::abs(Currency::ParseTotal(part->amount()).minor());
  };
  std::stable_sort(response.mutable_parts()->pointer_begin(),
                   response.mutable_parts()->pointer_end(),
                   [&](const Part* one, const Part* other) { return size(one) > size(other); });
  if (Currency::IsZero(response.amount()) && response.parts().empty() &&
      !HasPostings(scope, asked.narrowed)) {
    if (const auto note = UnknownNameIn(asked.narrowed, scope)) response.add_notes(*note);
  }
  return response;
}

}  // namespace accrete
