// Files that tests read and write.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace accrete {

using TextLines = std::vector<std::string>;

std::filesystem::path SourcePath(const std::string& relative);
// The `accrete` of this build.
std::string Program();

std::string ReadFile(const std::filesystem::path& path);
// Each returns the path.
std::string WriteFile(const std::filesystem::path& path, const std::string& bytes);
std::string WriteLines(const std::filesystem::path& path, const TextLines& lines);

TextLines Split(const std::string& text, char separator = '\n');

// `quick` rounds, times ACCRETE_SOAK if that is set. It may be a fraction.
int Rounds(int quick);

}  // namespace accrete
