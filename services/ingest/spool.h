// Serialised events in a temporary file, so that input of any size can be read more than once.
#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace accrete {

// Where an event came from.
struct Origin {
  uint64_t file = 0;
  uint64_t line = 0;

  friend auto operator<=>(const Origin&, const Origin&) = default;
};

struct Frame {
  Origin origin;
  // The number of its field in accrete.v1.Event.
  int payload = 0;
  std::string_view event;

  void AppendTo(std::string& frames) const;
  // Takes the first of some frames.
  static Frame Take(std::string_view& frames);
};

// All chunks are added before any is read. Throws Failure.
class Spool {
 public:
  Spool();

  // Each chunk is whole frames.
  void Add(std::string_view chunk);
  [[nodiscard]] size_t chunks() const { return starts_.size() - 1; }
  [[nodiscard]] uint64_t StartOf(size_t chunk) const { return starts_[chunk]; }
  [[nodiscard]] uint64_t end() const { return starts_.back(); }

  void ReadChunk(size_t chunk, std::string& frames) const;
  // The frame lies in `buffer`.
  Frame ReadFrame(uint64_t offset, std::string& buffer) const;

 private:
  void Read(uint64_t offset, size_t size, std::string& bytes) const;

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::vector<uint64_t> starts_ = {0};
};

}  // namespace accrete
