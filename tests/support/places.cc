#include "tests/support/places.h"

#include <cmath>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace accrete {

std::filesystem::path SourcePath(const std::string& relative) {
  return std::filesystem::path(ACCRETE_SOURCE_DIR) / relative;
}

std::string Program() { return ACCRETE_BINARY_DIR "/accrete"; }

std::string ReadFile(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

std::string WriteFile(const std::filesystem::path& path, const std::string& bytes) {
  if (!(std::ofstream(path, std::ios::binary) << bytes << std::flush)) {
    throw std::runtime_error("cannot write " + path.string());
  }
  return path;
}

std::string WriteLines(const std::filesystem::path& path, const TextLines& lines) {
  std::string text;
  for (const std::string& line : lines) text += line + '\n';
  return WriteFile(path, text);
}

TextLines Split(const std::string& text, char separator) {
  TextLines parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

int Rounds(int quick) {
  const char* soak = std::getenv("ACCRETE_SOAK");
  return soak != nullptr ? static_cast<int>(std::ceil(quick * std::stod(soak))) : quick;
}

}  // namespace accrete
