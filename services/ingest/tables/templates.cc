#include "services/ingest/tables/templates.h"

#include <map>

#include "services/ingest/tables/event_fields.h"
#include "services/ingest/tables/readers.h"
#include "services/support/embedded.h"
#include "services/support/setting.h"

namespace accrete {

std::string_view TemplateOf(const std::string& kind, bool wide) {
  const std::string name = EventFields(kind).payload().name();
  const std::string_view sample = EmbeddedFile(name + (wide ? ".wide.csv" : ".csv"));
  if (sample.empty()) throw BadInput(name + " has no wide form; leave out --wide");
  return sample;
}

std::vector<std::pair<std::string, std::string>> NotesOnTemplate(const std::string& kind,
                                                                 bool wide) {
  std::map<std::string, std::string> by_name;
  InputFile file("", EmbeddedFile("notes.txt"));
  LineReader lines(file, 1'000);
  while (const std::optional<std::string_view> line = lines.Next()) {
    if (!Setting::IsIn(*line)) continue;
    Setting note = Setting::From(*line, "notes.txt");
    by_name[note.name] = std::move(note.value);
  }
  const std::string of_kind = EventFields(kind).payload().name() + ".";
  const Cells cells = ReadCsv(TemplateOf(kind, wide), ',');
  std::vector<std::pair<std::string, std::string>> notes;
  for (size_t column = 0; column < cells.WidthOf(0); ++column) {
    const std::string heading(cells.At(0, column).text);
    std::string name = heading.substr(0, heading.find(' '));
    if (heading.starts_with("label:")) name = "LABEL";
    if (TermIn(heading)) name = "TERM";
    if (WrittenDate::From(heading)) name = "DATE";
    notes.emplace_back(heading,
                       by_name.at(by_name.contains(of_kind + name) ? of_kind + name : name));
  }
  return notes;
}

}  // namespace accrete
