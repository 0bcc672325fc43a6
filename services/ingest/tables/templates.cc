#include "services/ingest/tables/templates.h"

#include "services/ingest/tables/event_fields.h"
#include "services/support/embedded.h"

namespace accrete {

std::string_view TemplateOf(const std::string& kind, bool wide) {
  const std::string& name = EventFields(kind).payload().name();
  const std::string_view sample = EmbeddedFile(name + (wide ? ".wide.csv" : ".csv"));
  if (sample.empty()) throw BadInput(name + " has no wide form; leave out --wide");
  return sample;
}

}  // namespace accrete
