// export and reconcile.
#include <fmt/format.h>

#include "projections/exports/gl_progress.h"
#include "services/cli/commands/commands.h"
#include "services/cli/printing.h"
#include "services/cli/requests.h"
#include "services/events/json.h"
#include "services/ingest/tables/gl_tables.h"
#include "services/ingest/tables/readings.h"
#include "services/queries/backend.h"
#include "services/support/output_file.h"

namespace accrete::commands {
namespace {

struct ExportCommand : Command {
  QueryOptions query;
  std::string mapping;
  std::string since;
  std::string layout = "csv";
  bool ignore_others = false;
  bool monthly = false;
  bool with_old_balances = false;
  std::string gl_ledger;
  std::string gl_source;
  std::string gl_category;
  std::string gl_journal;
  std::string gl_date_format;
  std::string destination;

  void Declare(Flags& flags) override {
    flags.Name("export", "What some commits posted, as journals for the general ledger")
        .Example(
            "--store books --mapping examples/chart.csv --since 0 --known-at 1 --layout dynamics")
        .StoreOrServer(query.connection)
        .Book(query.book)
        .KnownAt(query.known_at)
        .Mapping(mapping)
        .Narrowing("--since", since, "COMMIT", "What the last batch said to give, or 0")
        .Required()
        .Narrowing("--as-of", query.as_of, "DATE", "Leaves later days for the next batch")
        .Switch("--ignore-other-columns", ignore_others, "Of the mapping, such as remarks")
        .Value("--layout", layout, "csv|oracle|dynamics|netsuite|json", "Of the file")
        .Switch("--monthly", monthly, "A journal for each month, and not for each day")
        .Switch("--with-old-balances", with_old_balances, "Also those brought in at the transition")
        .Value("--gl-ledger", gl_ledger, "ID|NAME", "Oracle's ledger")
        .Value("--gl-source", gl_source, "NAME", "Oracle's journal source (default: Accrete)")
        .Value("--gl-category", gl_category, "NAME",
               "Oracle's journal category (default: Insurance)")
        .Value("--gl-journal", gl_journal, "NAME", "Dynamics 365's journal name (default: GenJrn)")
        .Value("--gl-date-format", gl_date_format, "FORMAT", "As in DD/MM/YYYY")
        .Narrowing("--to", destination, "FILE", "The file (default: standard output)");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    const GlProgress sent = GlProgress::Parse(since);
    RequireFormat(destination, layout == "json" ? "json" : "csv");
    if (std::error_code missing; std::filesystem::equivalent(destination, mapping, missing))
      throw BadInput("--to would replace the mapping; name another file");
    auto request = NewRequest<v1::GetGlBatchRequest>(query);
    // A server of the first release knows only the commit.
    if (sent.marks().size() == 1) {
      request.set_since_commit(sent.last_commit());
    } else {
      request.set_since(since);
    }
    *request.mutable_mapping() = ReadGlMapping(mapping, ignore_others);
    *request.mutable_layout() = Layout();
    request.set_monthly(monthly);
    request.set_with_old_balances(with_old_balances);
    const v1::GetGlBatchResponse batch = query.connection.Open(console.progress)->Ask(request);
    if (!query.as_of.empty() && batch.next_since().empty())
      throw Failure("the server is too old for --as-of; upgrade it");
    const bool json = request.layout().kind() == v1::GlLayout::KIND_UNSPECIFIED;
    const std::string file = json ? ToJson(batch, JsonStyle::kDocument) : batch.file();
    if (destination.empty()) {
      console.out << file;
    } else {
      ReplaceFile(destination, file);
    }
    for (const std::string& note : batch.notes()) console.err << "warning: " << note << '\n';
    PrintFindings(console, batch.findings());
    const uint64_t last = batch.basis().commit();
    if (since == std::to_string(last)) {
      console.err << fmt::format("There is no commit after {}, so the batch is empty.\n", last);
      return Exit::kDone;
    }
    console.err << fmt::format(
        "Batch {} has {}. To make it again, give --since {} --known-at {}{}. For the next, give "
        "--since {}.\n",
        batch.batch(), Counted(static_cast<uint64_t>(batch.journals_size()), "journal", "journals"),
        since, last, query.as_of.empty() ? "" : " --as-of " + query.as_of,
        batch.next_since().empty() ? std::to_string(last) : batch.next_since());
    return Exit::kDone;
  }

  [[nodiscard]] v1::GlLayout Layout() const {
    v1::GlLayout result;
    // In the order of the enum. JSON is the response itself, and needs no file.
    result.set_kind(static_cast<v1::GlLayout::Kind>(
        ChoiceOf("--layout", layout, {"json", "csv", "oracle", "dynamics", "netsuite"})));
    result.set_ledger(gl_ledger);
    result.set_source(gl_source);
    result.set_category(gl_category);
    result.set_journal_name(gl_journal);
    result.set_date_format(gl_date_format);
    return result;
  }
};

struct ReconcileCommand : Command {
  std::string trial_balance;
  QueryOptions query;
  std::string mapping;
  TableOptions tables;
  std::string year_start;

  void Declare(Flags& flags) override {
    flags.Name("reconcile", "Compare the general ledger's trial balance with ours")
        .Example("--store books --mapping examples/chart.csv --as-of 2021-12-31 trial-balance.xlsx")
        .Value("FILE", trial_balance, "FILE", "Its trial balance, as CSV or xlsx")
        .Required()
        .Query(query)
        .Mapping(mapping)
        .AsOf(query.as_of)
        .Required()
        .Tables(tables)
        .Narrowing("--year-start", year_start, "DATE",
                   "It holds earlier profit as retained earnings");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    const std::unique_ptr<Backend> backend = query.connection.Open(console.progress);
    auto request = NewRequest<v1::ReconcileRequest>(query);
    *request.mutable_mapping() = ReadGlMapping(mapping, tables.ignore_others);
    request.set_year_start(year_start);
    const v1::Basis basis = backend->Ask(NewRequest<v1::GetBalancesRequest>(query)).basis();
    if (basis.currency().empty()) throw BadInput("the book is not open; send book_opened");
    ReadTrialBalance(trial_balance, tables, basis.currency(), request);
    const v1::ReconcileResponse response = backend->Ask(request);
    const Exit exit = response.agrees() ? Exit::kDone : Exit::kFailed;
    if (PrintedJson(console, query.format, response)) return exit;

    PrintBasis(console, query, response.basis());
    std::vector<Sheet::Column> columns;
    for (const std::string& segment : request.segments()) columns.push_back({"gl_" + segment});
    for (const char* name : {"accrete", "general_ledger", "difference"})
      columns.push_back({name, Sheet::Kind::kAmount});
    Sheet table(console.out, query.format, columns);
    uint64_t differing = 0;
    for (const v1::ReconcileResponse::Item& item : response.items()) {
      Sheet::Row row(item.values().begin(), item.values().end());
      row.insert(row.end(), {item.accrete(), item.general_ledger(), item.difference()});
      table.Add(std::move(row));
      differing += Currency::IsZero(item.difference()) ? 0 : 1;
    }
    table.Flush();
    google::protobuf::RepeatedPtrField<std::string> notes;
    if (response.other_lines() > 0) {
      std::vector<std::string> names;
      for (const v1::GlLine& line : response.first_other_lines())
        names.push_back(fmt::format("\"{}\"", fmt::join(line.values(), " ")));
      *notes.Add() =
          fmt::format("Not compared, since no rule leads there: {}, starting with {}",
                      Counted(response.other_lines(), "line", "lines"), fmt::join(names, ", "));
    }
    *notes.Add() = response.agrees() ? "Every balance agrees"
                                     : Counted(differing, "balance differs", "balances differ");
    PrintNotes(console, query.format, notes);
    console.out.flush();
    for (const std::string& note : response.notes()) console.err << "warning: " << note << '\n';
    return exit;
  }
};

}  // namespace

std::unique_ptr<Command> Export() { return std::make_unique<ExportCommand>(); }
std::unique_ptr<Command> Reconcile() { return std::make_unique<ReconcileCommand>(); }

}  // namespace accrete::commands
