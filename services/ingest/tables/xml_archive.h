// A zip archive of XML parts, as a workbook is. Everything here throws BadInput.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct zip;

namespace accrete {

// Names are without their namespace prefixes.
class XmlElement {
 public:
  XmlElement(const char* name, const char** attributes);

  [[nodiscard]] bool Is(std::string_view name) const { return name_ == name; }
  // An attribute, or nothing.
  std::string_view operator[](std::string_view attribute) const;

 private:
  std::string_view name_;
  const char** attributes_;
};

class XmlArchive {
 public:
  // Of all the parts that are read, once unpacked.
  static constexpr uint64_t kMaxUnpackedBytes = uint64_t{2} << 30U;
  static constexpr int kMaxDepth = 64;

  struct Visitor {
    std::function<void(const XmlElement&)> start = [](const XmlElement&) {};
    // With the text since the last tag.
    std::function<void(std::string_view name, std::string_view text)> end = [](auto, auto) {};
  };

  // `bytes` must outlive it.
  explicit XmlArchive(std::string_view bytes);

  // Returns whether there is such a part.
  bool Read(const std::string& part, const Visitor& visitor);

  // For an archive of other files.
  [[nodiscard]] std::vector<std::string> Names() const;
  std::string Unpack(const std::string& name, size_t max_bytes);

 private:
  // `take` gets an empty chunk at the end.
  void ReadChunks(const std::string& part, const std::function<void(std::string_view)>& take);

  std::unique_ptr<zip, void (*)(zip*)> archive_;
  uint64_t unpacked_ = 0;
};

}  // namespace accrete
