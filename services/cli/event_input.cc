#include "services/cli/event_input.h"

#include <fmt/format.h>

#include "ledger/base/printable.h"
#include "services/cli/requests.h"
#include "services/ingest/event_files.h"
#include "services/queries/backend.h"
#include "services/queries/supposed_book.h"
#include "services/support/setting.h"

namespace accrete {

TableSetting SettingOf(const Connection& connection) {
  TableSetting setting;
  if (connection.server.empty() && (connection.store.empty() || !Store::Exists(connection.store)))
    return setting;
  const v1::GetStatusResponse status = connection.Open()->Ask(v1::GetStatusRequest());
  for (const v1::BookStatus& book : status.books())
    setting.currencies[book.basis().book()] = book.basis().currency();
  // A book that is not open may be no more than a mistyped name.
  if (setting.currencies.size() > 1)
    std::erase_if(setting.currencies, [](const auto& book) { return book.second.empty(); });
  return setting;
}

std::vector<std::string> ReadSupposed(const Console& console, const Connection& connection,
                                      const std::string& book, const SupposedEvents& how,
                                      const std::vector<std::string>& files) {
  TableOptions tables;
  tables.kind = how.kind;
  tables.profile = how.profile;
  EventFiles read(files, {tables, book, [&] { return SettingOf(connection); }});
  for (const std::string& warning : read.warnings())
    console.err << "warning: " << Printable(warning) << '\n';
  RequireFewEnough(static_cast<int64_t>(read.size()), 0);
  read.Check(Overlay());
  if (read.size() == 0)
    throw BadInput(
        fmt::format("there are no events in {}; check the file", fmt::join(files, " or ")));
  std::vector<std::string> events;
  size_t bytes = 0;
  read.ForEachBatch([&](std::span<const WireEvent> batch) {
    for (const WireEvent& event : batch) bytes += events.emplace_back(event.bytes).size();
    RequireFewEnough(0, bytes);
  });
  return events;
}

void AddShocks(const Console& console, const QueryOptions& query, const ShockOptions& shocks,
               google::protobuf::RepeatedPtrField<v1::Shock>& to) {
  for (const std::string& name : shocks.names) to.Add()->set_name(name);
  for (const std::string& text : shocks.files) {
    const Setting file = Setting::From(text, "--shock-file " + text);
    v1::Shock& shock = *to.Add();
    shock.set_name(file.name);
    AddEvents(ReadSupposed(console, query.connection, query.book, query.with, {file.value}),
              *shock.mutable_events());
  }
}

}  // namespace accrete
