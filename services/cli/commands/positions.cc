// status, feeds, balances and groups.
#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>

#include "ledger/base/typed_text.h"
#include "services/cli/commands/commands.h"
#include "services/cli/printing.h"
#include "services/cli/requests.h"
#include "services/queries/backend.h"

namespace accrete::commands {
namespace {

void PrintFeeds(const Console& console, const QueryOptions& query,
                const v1::GetStatusResponse& response) {
  using enum Sheet::Kind;
  Sheet table(console.out, query.format,
              {{"book"},
               {"source"},
               {"from"},
               {"through"},
               {"stated_count", kNumber},
               {"received_count", kNumber},
               {"stated_amount", kAmount},
               {"received_amount", kAmount},
               {"agrees"}});
  for (const v1::BookStatus& book : response.books()) {
    for (const v1::FeedCheck& feed : book.feeds()) {
      table.Add({book.basis().book(), feed.source(), feed.from(), feed.through(),
                 feed.has_stated_count() ? std::to_string(feed.stated_count()) : "",
                 std::to_string(feed.received_count()), feed.stated_amount(),
                 feed.received_amount(), feed.agrees() ? "yes" : "no"});
    }
  }
  table.Flush();
}

using CellOfBalance = std::function<std::string(const v1::Balance&)>;

// Adds it to the request, and to the columns.
CellOfBalance SplitBy(const std::string& name, v1::GetBalancesRequest& request,
                      std::vector<Sheet::Column>& columns) {
  using Request = v1::GetBalancesRequest;
  using Getter = const std::string& (v1::Balance::*)() const;
  constexpr std::string_view kLabel = "label:";
  columns.push_back({name});
  if (name.starts_with(kLabel) && name != kLabel) {
    request.add_by_labels(name.substr(kLabel.size()));
    return [place = request.by_labels_size() - 1](const v1::Balance& balance) {
      return balance.label_values(place);
    };
  }
  const std::map<std::string, std::pair<Request::Dimension, Getter>> splits = {
      {"group", {Request::DIMENSION_GROUP, &v1::Balance::group}},
      {"portfolio", {Request::DIMENSION_PORTFOLIO, &v1::Balance::portfolio}},
      {"cohort", {Request::DIMENSION_COHORT, &v1::Balance::cohort}},
      {"lot", {Request::DIMENSION_LOT, &v1::Balance::lot}},
      {"pool", {Request::DIMENSION_POOL, &v1::Balance::pool}},
      {"step", {Request::DIMENSION_STEP, &v1::Balance::step}}};
  if (!splits.contains(name)) {
    throw BadInput("--by " + name + " is unknown" +
                   DidYouMean(name, std::vector<std::string>{"group", "portfolio", "cohort", "lot",
                                                             "pool", "step"}) +
                   "; use group, portfolio, lot, pool or step, or cohort or label:NAME");
  }
  request.add_by(splits.at(name).first);
  return splits.at(name).second;
}

void PrintCloses(const Console& console, Format format, const v1::GetStatusResponse& response) {
  Sheet table(console.out, format, {{"book"}, {"close"}, {"locked"}});
  for (const v1::BookStatus& book : response.books()) {
    for (const std::string& day : book.calendar().closes())
      table.Add({book.basis().book(), day, day <= book.locked_through() ? "yes" : "no"});
  }
  table.Flush();
}

struct StatusCommand : Command {
  QueryOptions query;
  bool closes = false;

  void Declare(Flags& flags) override {
    flags.Name("status", "Each book's latest commit, hash and pending events")
        .Example("--store books")
        .Query(query)
        .Switch("--closes", closes, "List the days that have a close instead");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    using enum Sheet::Kind;
    auto request = NewRequest<v1::GetStatusRequest>(query);
    request.set_with_calendar(closes);
    const auto response = query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    if (closes) {
      PrintCloses(console, query.format, response);
      return Exit::kDone;
    }
    std::vector<Sheet::Column> columns = {
        {"book"}, {"commit", kNumber}, {"hash"}, {"events", kNumber}, {"pending", kNumber}};
    const bool readable = query.format == Format::kTable;
    if (readable) columns.insert(columns.end(), {{"last_close"}, {"locked_through"}});
    Sheet table(console.out, query.format, columns);
    bool any_feeds = false;
    for (const v1::BookStatus& book : response.books()) {
      table.Add({book.basis().book(), std::to_string(book.basis().commit()), book.basis().hash(),
                 std::to_string(book.events()), std::to_string(book.pending_events()),
                 book.last_close(), book.locked_through()});
      any_feeds = any_feeds || !book.feeds().empty();
    }
    table.Flush();
    if (readable && !query.with.events.empty())
      console.out << "\nNote: The counts include the events that are supposed, and the commit and "
                     "hash do not\n";
    if (readable && any_feeds) {
      console.out << '\n';
      PrintFeeds(console, query, response);
    }
    return Exit::kDone;
  }
};

struct FeedsCommand : Command {
  QueryOptions query;

  void Declare(Flags& flags) override {
    flags.Name("feeds", "Each source's control totals beside what has arrived")
        .Example("--store books")
        .Query(query);
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    const auto response =
        query.connection.Open(console.progress)->Ask(NewRequest<v1::GetStatusRequest>(query));
    if (!PrintedJson(console, query.format, response)) PrintFeeds(console, query, response);
    return Exit::kDone;
  }
};

struct BalancesCommand : Command {
  QueryOptions query;
  std::vector<std::string> by;

  void Declare(Flags& flags) override {
    flags.Name("balances", "The trial balance, or with --from the movements")
        .Example("--store books --as-of 2021-12-31 --by portfolio")
        .Query(query)
        .AsOf(query.as_of)
        .From(query.from)
        .ByAnything(query)
        .Policy(query.policy)
        .Provisional(query.provisional)
        .Values("--by", by, "LIST",
                "Split by group, portfolio, cohort, lot, pool, step or label:NAME")
        .CommaSeparated();
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::GetBalancesRequest>(query);
    std::vector<Sheet::Column> columns = {{"account"}};
    std::vector<CellOfBalance> splits;
    splits.reserve(by.size());
    for (const std::string& name : by) splits.push_back(SplitBy(name, request, columns));
    columns.push_back({"balance", Sheet::Kind::kAmount});
    const v1::GetBalancesResponse response = query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    PrintBasis(console, query, response.basis());
    Sheet table(console.out, query.format, columns);
    for (const v1::Balance& balance : response.balances()) {
      Sheet::Row row = {balance.account()};
      for (const CellOfBalance& cell : splits) row.push_back(cell(balance));
      row.push_back(balance.balance());
      table.Add(std::move(row));
    }
    table.Flush();
    PrintNotes(console, query.format, response.notes());
    return Exit::kDone;
  }
};

struct GroupsCommand : Command {
  QueryOptions query;

  void Declare(Flags& flags) override {
    flags.Name("groups", "Each group as last measured")
        .Example("--store books --as-of 2021-12-31 --format csv")
        .Query(query)
        .AsOf(query.as_of)
        .ByGroup(query)
        .Provisional(query.provisional);
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    using enum Sheet::Kind;
    auto response =
        query.connection.Open(console.progress)->Ask(NewRequest<v1::ListGroupsRequest>(query));
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    PrintBasis(console, query, response.basis());
    const Format format = query.format;
    Sheet table(console.out, format,
                {{"group"},
                 {"portfolio"},
                 {"model"},
                 {"finance_method"},
                 {"outside_ifrs17"},
                 {"transition_approach"},
                 {"measured_on"},
                 {"future_cash_flows", kAmount},
                 {"risk_adjustment", kAmount},
                 {"csm", kAmount},
                 {"accumulated_oci", kAmount},
                 {"loss_component", kAmount},
                 {"account_balance", kAmount},
                 {"pnl_yield", kNumber}});
    for (const v1::GroupMeasurement& group : response.groups()) {
      table.Add({group.group(), group.portfolio(),
                 group.model() + (group.reinsurance() ? " held" : ""), group.finance_method(),
                 fmt::format("{}", fmt::join(group.outside_ifrs17(), " ")),
                 group.transition_approach(), group.measured_on(), group.future_cash_flows(),
                 group.risk_adjustment(), group.csm(), group.accumulated_oci(),
                 group.loss_component(), group.account_balance(),
                 group.has_pnl_yield() ? RateIn(format, group.pnl_yield()) : ""});
      if (!group.warning().empty()) {
        response.add_notes(fmt::format("group {}: {}", group.group(), group.warning()));
      }
    }
    table.Flush();
    PrintNotes(console, query.format, response.notes());
    return Exit::kDone;
  }
};

}  // namespace

std::unique_ptr<Command> Status() { return std::make_unique<StatusCommand>(); }
std::unique_ptr<Command> Feeds() { return std::make_unique<FeedsCommand>(); }
std::unique_ptr<Command> Balances() { return std::make_unique<BalancesCommand>(); }
std::unique_ptr<Command> Groups() { return std::make_unique<GroupsCommand>(); }

}  // namespace accrete::commands
