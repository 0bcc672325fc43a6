#include "services/support/output_file.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <system_error>

#include "ledger/base/descriptor.h"
#include "ledger/base/error.h"
#include "ledger/base/typed_text.h"

namespace accrete {

namespace fs = std::filesystem;

void ReplaceFile(const fs::path& destination, const std::function<void(const fs::path&)>& write) {
  const fs::path target = fs::weakly_canonical(fs::absolute(destination));
  if (!fs::is_directory(target.parent_path()) ||
      (fs::exists(target) && !fs::is_regular_file(target)))
    throw BadInput(destination.string() + " is not a file in a folder that exists; check the path");
  const fs::path unfinished = fmt::format("{}.{}.part", target.string(), getpid());
  try {
    write(unfinished);
    if (const Descriptor file(unfinished, O_RDONLY); !file || fsync(file.number()) != 0)
      throw Failure("cannot write " + destination.string() + " to the disk");
    fs::rename(unfinished, target);
  } catch (...) {
    std::error_code ignored;
    fs::remove(unfinished, ignored);
    throw;
  }
}

void ReplaceFile(const fs::path& destination, std::string_view bytes) {
  ReplaceFile(destination, [&](const fs::path& path) {
    std::ofstream file(path, std::ios::binary);
    file << bytes;
    file.close();
    if (!file) {
      throw Failure(fmt::format("cannot write {}: {}", destination.string(),
                                std::generic_category().message(errno)));
    }
  });
}

void RequireFormat(const fs::path& destination, std::string_view format) {
  const std::string ending = Folded(destination.extension().string());
  for (const std::string_view other :
       {"csv", "html", "json", "jsonl", "pdf", "tsv", "xls", "xlsx"}) {
    if (ending == other && other != format)
      throw BadInput(fmt::format("{} would hold {}; end its name in .{}", destination.string(),
                                 format, format));
  }
}

}  // namespace accrete
