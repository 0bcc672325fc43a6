// Reads files of events for a command. Everything here throws BadInput.
#pragma once

#include <string>
#include <vector>

#include "accrete/v1/outlook.pb.h"
#include "services/cli/command.h"
#include "services/ingest/tables/event_table.h"

namespace accrete {

// The books that a store or a server has. Kafka cannot be asked.
TableSetting SettingOf(const Connection& connection);

// Serialised, and checked as far as they can be without the book. `how` has the options of tables.
std::vector<std::string> ReadSupposed(const Console& console, const Connection& connection,
                                      const std::string& book, const SupposedEvents& how,
                                      const std::vector<std::string>& files);

void AddShocks(const Console& console, const QueryOptions& query, const ShockOptions& shocks,
               google::protobuf::RepeatedPtrField<v1::Shock>& to);

}  // namespace accrete
