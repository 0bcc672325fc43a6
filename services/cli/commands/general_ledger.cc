// export and reconcile.
#include <fmt/format.h>

#include "services/cli/commands/commands.h"
#include "services/cli/common.h"
#include "services/cli/documents/output_file.h"
#include "services/events/json.h"
#include "services/ingest/tables/gl_tables.h"
#include "services/ingest/tables/readings.h"

namespace accrete::commands {
namespace {

v1::GlLayout LayoutOf(const Arguments& arguments) {
  v1::GlLayout layout;
  // In the order of the enum. JSON is the response itself, and needs no file.
  layout.set_kind(static_cast<v1::GlLayout::Kind>(
      ChoiceOf("--layout", arguments.layout, {"json", "csv", "oracle", "dynamics", "netsuite"})));
  layout.set_ledger(arguments.gl_ledger);
  layout.set_source(arguments.gl_source);
  layout.set_category(arguments.gl_category);
  layout.set_journal_name(arguments.gl_journal);
  layout.set_date_format(arguments.gl_date_format);
  return layout;
}

}  // namespace

Exit Export(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  const v1::Knowledge since = KnowledgeOf("", arguments.since);
  if (!since.has_commit())
    throw BadInput("--since " + arguments.since + " is not a commit; give its number, or 0");
  RequireFormat(arguments.destination, arguments.layout == "json" ? "json" : "csv");
  if (std::error_code missing;
      std::filesystem::equivalent(arguments.destination, arguments.mapping, missing))
    throw BadInput("--to would replace the mapping; name another file");
  auto request = NewRequest<v1::GetGlBatchRequest>(arguments);
  request.set_since_commit(since.commit());
  *request.mutable_mapping() = ReadGlMapping(arguments.mapping);
  *request.mutable_layout() = LayoutOf(arguments);
  request.set_monthly(arguments.monthly);
  request.set_with_old_balances(arguments.with_old_balances);
  const v1::GetGlBatchResponse batch = Open(arguments)->Ask(request);
  const bool json = request.layout().kind() == v1::GlLayout::KIND_UNSPECIFIED;
  const std::string file = json ? ToJson(batch, JsonStyle::kDocument) : batch.file();
  if (arguments.destination.empty()) {
    call.out << file;
  } else {
    ReplaceFile(arguments.destination, file);
  }
  for (const std::string& note : batch.notes()) call.err << "Note: " << note << '\n';
  const uint64_t last = batch.basis().commit();
  if (last == since.commit()) {
    call.err << fmt::format("There is no commit after {}, so the batch is empty.\n", last);
    return Exit::kDone;
  }
  call.err << fmt::format(
      "Batch {} has {}. To make it again, give --since {} --known-at {}. For the next, give "
      "--since {}.\n",
      batch.batch(), Counted(static_cast<uint64_t>(batch.journals_size()), "journal", "journals"),
      since.commit(), last, last);
  return Exit::kDone;
}

Exit Reconcile(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  const std::unique_ptr<Backend> backend = Open(arguments);
  auto request = NewRequest<v1::ReconcileRequest>(arguments);
  *request.mutable_mapping() = ReadGlMapping(arguments.mapping);
  request.set_year_start(arguments.year_start);
  const v1::Basis basis = backend->Ask(NewRequest<v1::GetBalancesRequest>(arguments)).basis();
  if (basis.currency().empty()) throw BadInput("the book is not open; send book_opened");
  ReadTrialBalance(arguments.trial_balance, arguments.tables, basis.currency(), request);
  const v1::ReconcileResponse response = backend->Ask(request);
  const Exit exit = response.agrees() ? Exit::kDone : Exit::kFailed;
  if (PrintedJson(call, response)) return exit;

  PrintBasis(call, response.basis());
  std::vector<Sheet::Column> columns;
  for (const std::string& segment : request.segments()) columns.push_back({"gl_" + segment});
  for (const char* name : {"accrete", "general_ledger", "difference"})
    columns.push_back({name, Sheet::Kind::kAmount});
  Sheet table(call.out, arguments.format, columns);
  uint64_t differing = 0;
  for (const v1::ReconcileResponse::Item& item : response.items()) {
    Sheet::Row row(item.values().begin(), item.values().end());
    row.insert(row.end(), {item.accrete(), item.general_ledger(), item.difference()});
    table.Add(std::move(row));
    differing += item.difference().find_first_not_of("0.") != std::string::npos ? 1 : 0;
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
  PrintNotes(call, notes);
  return exit;
}

}  // namespace accrete::commands
