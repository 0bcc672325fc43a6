// The fields of one kind of event, by the names that columns may have.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "accrete/v1/events.pb.h"
#include "services/ingest/tables/flow_series.h"
#include "services/ingest/tables/readings.h"

namespace accrete {

struct EventField {
  using Descriptor = google::protobuf::FieldDescriptor;
  // A bool for a message says whether it is there. An int is the number of an enum's value.
  using Value = std::variant<std::string, double, uint64_t, bool, int, PaymentPattern>;

  [[nodiscard]] const Descriptor& leaf() const { return *path.back(); }
  // The repeated message that it lies in, if any. Each row of an event adds one to that.
  [[nodiscard]] const Descriptor* list() const;
  [[nodiscard]] bool IsOfEstimate() const;
  // It is a list within a list, and so takes one cell.
  [[nodiscard]] bool IsPattern() const;
  [[nodiscard]] bool OnEveryRow() const { return list() != nullptr || leaf().is_repeated(); }
  [[nodiscard]] bool IsCount() const;
  [[nodiscard]] Content content() const;

  // Reads a cell that is not empty. Throws BadInput.
  [[nodiscard]] Value Read(const Readings& readings, size_t row, size_t column,
                           std::string_view currency) const;
  // The message that has `path[depth]`. In a list that is the last one.
  google::protobuf::Message& Holder(v1::Event& event, size_t depth) const;
  void AddToList(v1::Event& event) const;
  void Store(Value value, v1::Event& event) const;

  // From the event down.
  std::vector<const Descriptor*> path;
  // What content() gives, where that has been worked out. It is asked for every cell.
  std::optional<Content> known_content;
};

// A field goes by any ending of its path, such as "face" or "bond.face", that no field nearer the
// top has.
class EventFields {
 public:
  // Throws BadInput if there is no such kind.
  explicit EventFields(const std::string& kind);

  [[nodiscard]] const EventField::Descriptor& payload() const { return *payload_; }
  // By a folded name. Null if no one field has it.
  [[nodiscard]] const EventField* Find(const std::string& name) const;
  // The shortest name of each, and of those whose path ends in `ending`.
  [[nodiscard]] std::vector<std::string> Names(std::string_view ending = "") const;

 private:
  void Name(size_t field);

  const EventField::Descriptor* payload_;
  std::vector<EventField> fields_;
  std::map<std::string, std::vector<size_t>> named_;
};

std::vector<std::string> EventKinds();

}  // namespace accrete
