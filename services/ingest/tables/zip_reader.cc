// Publishers pack their tables in zip archives.
#include <fmt/format.h>

#include <algorithm>

#include "services/ingest/tables/readers.h"
#include "services/ingest/tables/xml_archive.h"

namespace accrete {

std::string Unzipped(std::string bytes, const std::string& member) {
  if (!bytes.starts_with("PK\3\4")) return bytes;
  XmlArchive archive(bytes);
  std::vector<std::string> tables = archive.Names();
  if (std::ranges::count(tables, "[Content_Types].xml") > 0) return bytes;
  std::erase_if(tables, [](const std::string& name) {
    const std::string ending = Folded(name.substr(std::min(name.rfind('.'), name.size())));
    return name.starts_with("__MACOSX/") ||
           (ending != "csv" && ending != "tsv" && ending != "xlsx");
  });
  if (tables.empty()) return bytes;
  std::vector<std::string> fitting = tables;
  std::erase_if(fitting, [&](const std::string& name) {
    return Folded(name).find(Folded(member)) == std::string::npos;
  });
  if (fitting.size() == 1) return archive.Unpack(fitting.front(), Cells::kMaxBytes);
  throw BadInput(
      fmt::format("{} of the archive's tables {}; name one with --member: {:.1000}", fitting.size(),
                  member.empty() ? "could be meant" : "have \"" + member + "\" in their names",
                  fmt::format("{}", fmt::join(fitting.empty() ? tables : fitting, ", "))));
}

}  // namespace accrete
