// search, breakdown and group.
#include <fmt/core.h>

#include <map>

#include "ledger/base/printable.h"
#include "services/cli/commands/commands.h"
#include "services/cli/documents/plain_text.h"
#include "services/cli/printing.h"
#include "services/cli/requests.h"
#include "services/cli/statement_printing.h"
#include "services/queries/backend.h"

namespace accrete::commands {
namespace {

struct SearchCommand : Command {
  std::string text;
  QueryOptions query;

  void Declare(Flags& flags) override {
    flags.Name("search", "Find a portfolio, pool, group, lot, policy, event or entry")
        .Example("--store books savings")
        .Value("TEXT,--text", text, "TEXT", "Part of a name, or all of a policy or an id")
        .Required()
        .Query(query);
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::SearchRequest>(query);
    request.set_text(text);
    const v1::SearchResponse response = query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    PrintBasis(console, query, response.basis());
    Listing listing{{{"kind"}, {"name"}, {"source"}, {"detail"}}};
    for (const v1::SearchResponse::Match& match : response.matches())
      listing.rows.push_back({match.kind(), match.name(), match.source(), match.detail()});
    if (!listing.rows.empty() || query.format == Format::kCsv)
      PrintListing(console, query.format, listing);
    google::protobuf::RepeatedPtrField<std::string> notes;
    if (response.others() > 0)
      notes.Add(fmt::format("{} more match; give more of the name", response.others()));
    if (response.matches().empty())
      notes.Add("Nothing matches. A policy, an event and an entry need all of their id");
    PrintNotes(console, query.format, notes);
    return Exit::kDone;
  }
};

struct BreakdownCommand : Command {
  QueryOptions query;
  std::string statement = "profit_or_loss";
  std::string line;
  std::string column;
  std::string layout;
  std::vector<std::string> within;
  std::string by;
  bool alone = false;
  bool credit = false;

  void Declare(Flags& flags) override {
    flags.Name("breakdown", "One figure, by portfolio, by group and lot, or by entry")
        .Example("--store books --line insurance_revenue --from 2021-01-01")
        .Example("--store books --statement balance_sheet --line csm --by subject")
        .Query(query)
        .AsOf(query.as_of)
        .From(query.from)
        .Narrowing("--statement", statement, "KEY",
                   "A statement or a note, or analysis, balances or movements")
        .Narrowing("--line", line, "KEY", "Its line, as CSV names it, or an account")
        .Required()
        .Narrowing("--column", column, "NAME", "Of a note or of the analysis")
        .Layout(layout, "Of the statements")
        .BySubject(query)
        .Values("--within", within, "KIND=NAME",
                "Only the part in this portfolio, pool, group or lot")
        .Narrowing("--by", by, "portfolio|subject|entry",
                   "A subject is a group or a lot (default: the next below --within)")
        .Switch("--alone", alone, "Of an account: without those below it")
        .Switch("--credit", credit, "Of an account: with credits positive");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    v1::GetBreakdownRequest request = Request();
    const std::unique_ptr<Backend> backend = query.connection.Open(console.progress);
    v1::GetBreakdownResponse response = backend->Ask(request);
    while (!response.next_page_token().empty()) {
      request.mutable_knowledge()->set_book(response.basis().book());
      request.set_page_token(response.next_page_token());
      const v1::GetBreakdownResponse page = backend->Ask(request);
      response.mutable_entries()->MergeFrom(page.entries());
      response.set_next_page_token(page.next_page_token());
    }
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    QueryOptions dated = query;
    dated.as_of = response.as_of();
    PrintBasis(console, dated, response.basis());
    const bool readable = query.format == Format::kTable;
    if (readable) console.out << Printable(response.title() + ": " + response.label()) << "\n\n";
    Listing listing =
        request.by() == v1::GetBreakdownRequest::BY_ENTRY ? EntriesIn(response) : PartsIn(response);
    if (readable) AddRow(listing, "Total", response.amount());
    PrintListing(console, query.format, listing, readable);
    PrintNotes(console, query.format, response.notes());
    return Exit::kDone;
  }

  [[nodiscard]] v1::GetBreakdownRequest Request() const {
    using Asked = v1::GetBreakdownRequest;
    const std::map<std::string, Asked::By> depths = {{"portfolio", Asked::BY_UNSPECIFIED},
                                                     {"subject", Asked::BY_SUBJECT},
                                                     {"entry", Asked::BY_ENTRY}};
    if (!by.empty() && !depths.contains(by))
      throw BadInput(fmt::format("--by {:.60} is unknown; use portfolio, subject or entry", by));
    auto request = NewRequest<Asked>(query);
    request.set_statement(statement);
    request.set_line(line);
    request.set_column(column);
    request.set_layout(LayoutNamed(layout));
    request.set_alone(alone);
    request.set_credit(credit);
    request.set_page_size(10'000);
    for (const std::string& text : within) {
      const size_t equals = text.find('=');
      if (equals == std::string::npos)
        throw BadInput(
            fmt::format("--within {:.60} has no kind; write it as in portfolio=savings", text));
      v1::Place& place = *request.add_within();
      place.set_kind(text.substr(0, equals));
      place.set_name(text.substr(equals + 1));
      const bool subject = place.kind() == "group" || place.kind() == "lot";
      request.set_by(std::max(request.by(), subject ? Asked::BY_ENTRY : Asked::BY_SUBJECT));
    }
    if (!by.empty()) request.set_by(depths.at(by));
    return request;
  }

  static void AddRow(Listing& listing, const std::string& label, const std::string& amount) {
    if (amount.empty()) return;
    Sheet::Row& row = listing.rows.emplace_back(listing.columns.size());
    row.front() = label;
    row.back() = amount;
  }

  static Listing PartsIn(const v1::GetBreakdownResponse& response) {
    Listing listing{{{"kind"}, {"name"}, {"amount", Listing::Kind::kAmount}}};
    for (const v1::GetBreakdownResponse::Part& part : response.parts())
      listing.rows.push_back({part.place().kind(), part.place().name(), part.amount()});
    AddRow(listing, "rest", response.rest());
    return listing;
  }

  static Listing EntriesIn(const v1::GetBreakdownResponse& response) {
    Listing listing{{{"entry"},
                     {"date"},
                     {"step"},
                     {"subject"},
                     {"event"},
                     {"remark"},
                     {"amount", Listing::Kind::kAmount}}};
    AddRow(listing, "brought forward", response.brought_forward());
    for (const v1::GetBreakdownResponse::Item& item : response.entries()) {
      const v1::JournalEntry& entry = item.entry();
      listing.rows.push_back({entry.id(), entry.date(), entry.step(), entry.group() + entry.lot(),
                              NameOf(entry.event()), RemarkOn(entry), item.amount()});
    }
    return listing;
  }
};

struct GroupCommand : Command {
  std::string group;
  QueryOptions query;

  void Declare(Flags& flags) override {
    flags.Name("group", "One group's expected cash flows, crediting and curves")
        .Example("--store books savings-2021")
        .Value("GROUP,--group", group, "NAME", "The group")
        .Required()
        .Query(query)
        .Narrowing("--as-of", query.as_of, "DATE", "As last measured by this day");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::GetGroupRequest>(query);
    request.set_group(group);
    const v1::GetGroupResponse response = query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    QueryOptions dated = query;
    dated.as_of = response.measured_on();
    PrintBasis(console, dated, response.basis());
    PrintTables(console, query.format, response.statements(), false);
    PrintNotes(console, query.format, response.notes());
    return Exit::kDone;
  }
};

}  // namespace

std::unique_ptr<Command> Search() { return std::make_unique<SearchCommand>(); }
std::unique_ptr<Command> Breakdown() { return std::make_unique<BreakdownCommand>(); }
std::unique_ptr<Command> Group() { return std::make_unique<GroupCommand>(); }

}  // namespace accrete::commands
