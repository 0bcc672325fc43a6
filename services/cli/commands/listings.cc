// journal, pending, commits and events.
#include <fmt/format.h>

#include <algorithm>

#include "services/cli/commands/commands.h"
#include "services/cli/paging.h"
#include "services/events/content.h"

namespace accrete::commands {
namespace {

void AddReadable(Sheet& table, const v1::JournalEntry& entry) {
  Sheet::Row start = {entry.id(), entry.date(), entry.step(), entry.group() + entry.lot(),
                      NameOf(entry.event())};
  std::string remark = RemarkOn(entry);
  for (const auto& posting : entry.postings()) {
    const bool credit = posting.amount().starts_with('-');
    Sheet::Row row = std::exchange(start, Sheet::Row(start.size()));
    row.insert(row.end(), {posting.account(), credit ? "" : posting.amount(),
                           credit ? posting.amount().substr(1) : "", std::exchange(remark, "")});
    table.Add(std::move(row));
  }
}

void AddCsv(Sheet& table, const v1::JournalEntry& entry) {
  for (const auto& posting : entry.postings()) {
    table.Add({entry.id(), std::to_string(entry.commit()), entry.date(), entry.step(),
               entry.group(), entry.portfolio(), entry.lot(), entry.pool(), entry.event().source(),
               entry.event().id(), posting.account(), posting.amount(), entry.currency(),
               entry.rules_upgrade() ? "rules upgrade" : NameOf(entry.corrected_by()),
               entry.deferred_from(), entry.memo()});
  }
}

}  // namespace

Exit Journal(const Invocation& call) {
  const auto request = NewRequest<v1::ListEntriesRequest>(call.arguments);
  const Format format = call.arguments.format;
  const auto print = [&](auto journal) {
    PrintPages(call, request, "entries", EntriesOf, nullptr,
               [&](const v1::JournalEntry& entry) { call.out << journal(entry); });
    return Exit::kDone;
  };
  if (format == Format::kHledger) return print(HledgerJournal());
  if (format == Format::kBeancount) return print(BeancountJournal());
  const bool csv = format == Format::kCsv;
  using Columns = std::vector<Sheet::Column>;
  Sheet table(call.out, format,
              csv ? Columns{{"entry"},
                            {"commit"},
                            {"date"},
                            {"step"},
                            {"group"},
                            {"portfolio"},
                            {"lot"},
                            {"pool"},
                            {"source"},
                            {"event"},
                            {"account"},
                            {"amount"},
                            {"currency"},
                            {"corrected_by"},
                            {"deferred_from"},
                            {"memo"}}
                  : Columns{{"entry"},
                            {"date"},
                            {"step"},
                            {"group or lot"},
                            {"event"},
                            {"account"},
                            {"debit", Sheet::Kind::kAmount},
                            {"credit", Sheet::Kind::kAmount},
                            {""}});
  PrintPages(call, request, "entries", EntriesOf, &table,
             [&](const v1::JournalEntry& entry) { (csv ? AddCsv : AddReadable)(table, entry); });
  return Exit::kDone;
}

Exit Pending(const Invocation& call) {
  Sheet table(call.out, call.arguments.format,
              {{"source"},
               {"event"},
               {"kind"},
               {"date"},
               {"commit", Sheet::Kind::kNumber},
               {"subject"},
               {"reason"}});
  PrintPages(
      call, NewRequest<v1::ListPendingRequest>(call.arguments), "pending",
      [](const v1::ListPendingResponse& page) -> const auto& { return page.pending(); }, &table,
      [&](const v1::PendingEvent& pending) {
        const v1::EventLabel& event = pending.event();
        table.Add({event.source(), event.id(), event.kind(), event.date(),
                   std::to_string(event.commit()), pending.subject(), pending.reason()});
      });
  return Exit::kDone;
}

Exit Commits(const Invocation& call) {
  using enum Sheet::Kind;
  Sheet table(call.out, call.arguments.format,
              {{"commit", kNumber},
               {"time"},
               {"sender"},
               {"kind"},
               {"rules", kNumber},
               {"events", kNumber},
               {"entries", kNumber},
               {"locked_through"},
               {"hash"}});
  PrintPages(
      call, NewRequest<v1::ListCommitsRequest>(call.arguments), "commits",
      [](const v1::ListCommitsResponse& page) -> const auto& { return page.commits(); }, &table,
      [&](const v1::CommitSummary& commit) {
        table.Add({std::to_string(commit.commit()), commit.time(), commit.sender(),
                   commit.rules_upgrade() ? "upgrade" : "events",
                   std::to_string(commit.rules_version()), std::to_string(commit.events()),
                   std::to_string(commit.entries()), commit.locked_through(), commit.hash()});
      });
  return Exit::kDone;
}

Exit Events(const Invocation& call) {
  auto request = NewRequest<v1::ListEventsRequest>(call.arguments);
  request.set_id(call.arguments.id);
  request.set_source(call.arguments.source);
  const bool lines = call.arguments.format == Format::kJsonLines;
  Sheet table(
      call.out, call.arguments.format,
      {{"commit", Sheet::Kind::kNumber}, {"source"}, {"event"}, {"date"}, {"kind"}, {"content"}});
  PrintPages(
      call, request, "events",
      [](const v1::ListEventsResponse& page) -> const auto& { return page.events(); },
      lines ? nullptr : &table,
      [&](const v1::ListEventsResponse::Item& item) {
        const v1::Event& event = item.event();
        if (lines) {
          call.out << ToJson(event) << '\n';
          return;
        }
        const auto* payload = v1::Event::descriptor()->FindFieldByNumber(event.payload_case());
        if (payload == nullptr)
          throw Failure("the server has newer kinds of event; use a newer accrete");
        table.Add({std::to_string(item.commit()), event.source(), event.id(), event.date(),
                   KindOf(event), ToJson(v1::Event::GetReflection()->GetMessage(event, payload))});
      });
  return Exit::kDone;
}

}  // namespace accrete::commands
