// sensitivities and forecast.
#include "ledger/currency.h"
#include "services/cli/commands/commands.h"
#include "services/cli/event_input.h"
#include "services/cli/printing.h"
#include "services/cli/requests.h"
#include "services/cli/statement_printing.h"
#include "services/events/json.h"
#include "services/queries/backend.h"

namespace accrete::commands {
namespace {

constexpr const char* kShowEventsHelp = "Print the events that it makes instead, as JSON Lines";

void PrintEvents(const Console& console,
                 const google::protobuf::RepeatedPtrField<v1::Event>& events) {
  for (const v1::Event& event : events) console.out << ToJson(event) << '\n';
}

// A block for the whole book, and one for each part that any shock moves.
Listing InBlocks(const v1::GetSensitivitiesResponse& response) {
  using Row = v1::GetSensitivitiesResponse::Row;
  using enum Listing::Kind;
  Listing listing{{{"shock"},
                   {"profit", kAmount},
                   {"oci", kAmount},
                   {"equity", kAmount},
                   {"csm", kAmount},
                   {""}}};
  for (const auto& [title, part] : {std::pair("In all", &Row::total),
                                    {"Contracts issued", &Row::contracts},
                                    {"Reinsurance held", &Row::reinsurance},
                                    {"Investments", &Row::investments}}) {
    std::vector<Sheet::Row> block = {{title, "", "", "", "", ""}};
    bool moves = part == &Row::total;
    for (const Row& row : response.rows()) {
      const auto& change = (row.*part)();
      const char* partly = part == &Row::total && !row.not_reached().empty() ? "in part" : "";
      block.push_back({"  " + row.shock(), change.profit(), change.oci(), change.equity(),
                       change.csm(), change.profit().empty() ? "not reached" : partly});
      moves = moves || !Currency::IsZero(change.profit() + change.oci() + change.csm());
    }
    if (moves) listing.rows.insert(listing.rows.end(), block.begin(), block.end());
  }
  return listing;
}

struct SensitivitiesCommand : Command {
  QueryOptions query;
  ShockOptions shocks;
  bool show_events = false;

  void Declare(Flags& flags) override {
    flags.Name("sensitivities", "What each shock would do to profit, OCI, equity and the CSM")
        .Example("--store books --as-of 2021-12-31 --shocks rates+100bp,rates-100bp,claims+10%")
        .Query(query)
        .Narrowing("--as-of", query.as_of, "DATE", "The close to redo (default: the latest)")
        .BySubject(query)
        .Shocks(shocks, "As in rates+100bp, equities-20% or USD-10% (default: a usual set)")
        .Switch("--show-events", show_events, kShowEventsHelp);
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::GetSensitivitiesRequest>(query);
    AddShocks(console, query, shocks, *request.mutable_shocks());
    request.set_show_events(show_events);
    auto response = query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    if (show_events) {
      PrintEvents(console, response.events());
      for (const auto& row : response.rows()) PrintEvents(console, row.events());
      if (response.rows_size() > 1)
        response.add_notes("Each shock stands alone, so send those of one at a time");
      PrintNotes(console, Format::kJsonLines, response.notes());
      return Exit::kDone;
    }
    QueryOptions dated = query;
    dated.as_of = response.as_of();
    PrintBasis(console, dated, response.basis());
    PrintListing(console, query.format,
                 query.format == Format::kCsv ? ListingOf(response) : InBlocks(response));
    PrintNotes(console, query.format, response.notes());
    return Exit::kDone;
  }
};

struct ForecastCommand : Command {
  QueryOptions query;
  std::string until;
  ShockOptions shocks;
  std::vector<std::string> methods;
  bool show_events = false;

  void Declare(Flags& flags) override {
    flags.Name("forecast", "The report for future periods, if all goes as expected")
        .Example("--store books --until 2030-12-31 --methods CURRENT,LEVEL_YIELD")
        .Query(query)
        .Narrowing("--until", until, "DATE", "The last day; it starts after the latest close")
        .Required()
        .Value("--period", query.period, "month|quarter|year",
               "The length of each column (default: year)")
        .BySubject(query)
        .Shocks(shocks, "As for sensitivities, but all together as it starts")
        .Values("--methods", methods, "LIST",
                "Finance methods to show side by side, as for compare")
        .CommaSeparated()
        .Switch("--show-events", show_events, kShowEventsHelp);
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::GetForecastRequest>(query);
    request.set_until(until);
    request.set_length(PeriodsOf(query).length());
    AddShocks(console, query, shocks, *request.mutable_shocks());
    for (const std::string& name : methods) *request.add_treatments() = TreatmentNamed(name);
    request.set_show_events(show_events);
    const auto response = query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    if (show_events) {
      PrintEvents(console, response.events());
      PrintNotes(console, Format::kJsonLines, response.notes());
      return Exit::kDone;
    }
    PrintBasis(console, query, response.basis());
    if (response.alternatives().empty()) {
      PrintStatements(console, query.format, response.statements());
      PrintNotes(console, query.format, response.notes());
    } else {
      PrintAlternatives(console, query.format, response.alternatives(), response.notes());
    }
    return Exit::kDone;
  }
};

}  // namespace

std::unique_ptr<Command> Sensitivities() { return std::make_unique<SensitivitiesCommand>(); }
std::unique_ptr<Command> Forecast() { return std::make_unique<ForecastCommand>(); }

}  // namespace accrete::commands
