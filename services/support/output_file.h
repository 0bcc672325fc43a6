// Writes a file whole, or not at all.
#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

namespace accrete {

// `write` fills the path that it is given, which then replaces `destination`. Throws BadInput if
// there is no such folder, and otherwise Failure.
void ReplaceFile(const std::filesystem::path& destination,
                 const std::function<void(const std::filesystem::path&)>& write);
void ReplaceFile(const std::filesystem::path& destination, std::string_view bytes);

// Throws BadInput if the name ends as a file of another format does. `format` is as in "csv".
void RequireFormat(const std::filesystem::path& destination, std::string_view format);

}  // namespace accrete
