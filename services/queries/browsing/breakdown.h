// From one figure to its parts. A figure that adds up postings is divided in posted_figure.cc, and
// one of a note or of the analysis in drawn_figure.cc.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "services/queries/columns.h"
#include "services/queries/selection.h"

namespace accrete {

// As v1::Place.
struct Whereabouts {
  std::string_view kind;
  Name<struct PlaceTag> name;

  // Where a posting lies, among the portfolios and pools or among the groups and lots.
  static Whereabouts Of(const Dimensions& of, bool subject);
  [[nodiscard]] bool is_subject() const { return kind == "group" || kind == "lot"; }

  // NOLINTNEXTLINE(readability-implicit-bool-conversion): within the generated comparison
  friend auto operator<=>(const Whereabouts&, const Whereabouts&) = default;
};

// A request, as it has been read. Throws BadInput.
struct FigureAsked {
  FigureAsked(const Scope& of, const v1::GetBreakdownRequest& stated);

  [[nodiscard]] bool IsWithin(const Dimensions& of) const;
  // Adds a part to the response, unless it is zero.
  void AddPart(const Whereabouts& place, Money amount, std::optional<uint32_t> subjects,
               v1::GetBreakdownResponse& response) const;

  const Scope& scope;
  const v1::GetBreakdownRequest& request;
  Columns period;
  // That of the figure, and the same as far as a filter can say what `within` does.
  Filter whole;
  Filter narrowed;
  std::vector<Whereabouts> within;
};

// Returns false if the statement is none of those that add up postings.
bool DividePosted(const FigureAsked& asked, const Page& page, v1::GetBreakdownResponse& response);
void DivideDrawn(const QueryContext& context, const FigureAsked& asked,
                 v1::GetBreakdownResponse& response);

// Throws BadInput, for a name that is none of `known`.
[[noreturn]] void RefuseName(std::string_view what, const std::string& name,
                             const std::vector<std::string>& known);

}  // namespace accrete
