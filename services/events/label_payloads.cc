#include <map>

#include "services/events/payloads.h"

namespace accrete {

void CheckLabels(const google::protobuf::Map<std::string, std::string>& labels,
                 const FieldReader& fields) {
  constexpr int kMaxLabels = 50;
  fields.RequireAtMost("labels", static_cast<int>(labels.size()), kMaxLabels);
  // In order, so that the same event always gets the same refusal.
  for (const auto& [name, value] :
       std::map<std::string_view, std::string_view>(labels.begin(), labels.end())) {
    if (fields.Name("labels", name).find_first_of("=,") != std::string_view::npos)
      fields.Refuse("labels",
                    fmt::format("has the name \"{}\"; write it without = or a comma", name));
    static_cast<void>(fields.In("labels").Name(name, value));
  }
}

Payload Parse(const v1::LabelsChanged& event, const FieldReader& fields) {
  fields.RequirePresent(!event.group().empty() || !event.lot().empty(), "group or lot");
  fields.Require(event.group().empty() || event.lot().empty(), "lot",
                 "cannot go with a group; send an event for each");
  fields.RequirePresent(!event.labels().empty() || event.replace(), "labels");
  CheckLabels(event.labels(), fields);
  if (event.lot().empty()) return GroupRelabelling{GroupId(fields.Name("group", event.group()))};
  return LotRelabelling{LotId(fields.Name("lot", event.lot()))};
}

}  // namespace accrete
