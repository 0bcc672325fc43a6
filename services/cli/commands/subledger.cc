// holdings and analysis.
#include "services/cli/commands/commands.h"
#include "services/cli/printing.h"
#include "services/cli/requests.h"
#include "services/queries/backend.h"

namespace accrete::commands {
namespace {

struct HoldingsCommand : Command {
  QueryOptions query;
  std::string security;

  void Declare(Flags& flags) override {
    flags.Name("holdings", "Each lot, with its cost, its values and its yield")
        .Example("--store books --as-of 2021-12-31 --format csv")
        .Query(query)
        .Narrowing("--as-of", query.as_of, "DATE",
                   "At the end of this day (default: the latest close)")
        .Narrowing("--pool", query.pool, "NAME", "Only this pool")
        .Narrowing("--lot", query.lot, "NAME", "Only this lot")
        .Narrowing("--security", security, "NAME", "Only the lots of this security")
        .Labels(query.labels)
        .Provisional(query.provisional);
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::ListHoldingsRequest>(query);
    request.set_security(security);
    v1::ListHoldingsResponse response = query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    QueryOptions dated = query;
    dated.as_of = response.as_of();
    PrintBasis(console, dated, response.basis());
    const bool total = query.format == Format::kTable && !response.holdings().empty();
    if (total) {
      v1::Holding& sum = *response.add_holdings();
      sum.set_lot("Total");
      sum.set_carrying_amount(response.carrying_amount());
    }
    PrintListing(console, query.format, ListingOf(response), total);
    PrintNotes(console, query.format, response.notes());
    return Exit::kDone;
  }
};

struct AnalysisCommand : Command {
  QueryOptions query;

  void Declare(Flags& flags) override {
    flags.Name("analysis", "From the opening to the closing balances, by cause")
        .Example("--store books --from 2021-01-01 --as-of 2021-12-31")
        .Query(query)
        .AsOf(query.as_of)
        .From(query.from)
        .ByGroup(query);
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    const v1::GetAnalysisResponse response =
        query.connection.Open(console.progress)->Ask(NewRequest<v1::GetAnalysisRequest>(query));
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    PrintBasis(console, query, response.basis());
    PrintListing(console, query.format, ListingOf(response, query.format == Format::kTable), true);
    PrintNotes(console, query.format, response.notes());
    return Exit::kDone;
  }
};

}  // namespace

std::unique_ptr<Command> Holdings() { return std::make_unique<HoldingsCommand>(); }
std::unique_ptr<Command> Analysis() { return std::make_unique<AnalysisCommand>(); }

}  // namespace accrete::commands
