#include "services/ingest/spool.h"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <bit>
#include <cerrno>
#include <cstring>
#include <system_error>

#include "ledger/base/error.h"
#include "services/support/scratch.h"

namespace accrete {
namespace {

struct FrameHeader {
  uint64_t line;
  uint64_t file;
  uint32_t size;
  int32_t payload;
};

FrameHeader HeaderOf(std::string_view frame) {
  FrameHeader header{};
  std::memcpy(&header, frame.data(), sizeof header);
  return header;
}

void Require(bool worked) {
  if (worked) return;
  throw Failure(fmt::format("cannot use a temporary file: {}; free some space, or set TMPDIR",
                            std::generic_category().message(errno)));
}

}  // namespace

// The file loses its name at once, so nothing is left behind however the process ends.
Spool::Spool()
    : file_(std::fopen((ScratchDirectory().path() / "events").c_str(), "w+b"), std::fclose) {
  Require(file_ != nullptr);
}

void Frame::AppendTo(std::string& frames) const {
  const auto header = std::bit_cast<std::array<char, sizeof(FrameHeader)>>(
      FrameHeader{origin.line, origin.file, static_cast<uint32_t>(event.size()), payload});
  frames.append(header.data(), header.size()).append(event);
}

Frame Frame::Take(std::string_view& frames) {
  const FrameHeader header = HeaderOf(frames);
  const std::string_view bytes = frames.substr(sizeof header, header.size);
  frames.remove_prefix(sizeof header + header.size);
  return {{header.file, header.line}, header.payload, bytes};
}

void Spool::Add(std::string_view chunk) {
  if (chunk.empty()) return;
  Require(std::fwrite(chunk.data(), 1, chunk.size(), file_.get()) == chunk.size() &&
          std::fflush(file_.get()) == 0);
  starts_.push_back(end() + chunk.size());
}

void Spool::Read(uint64_t offset, size_t size, std::string& bytes) const {
  bytes.resize(size);
  Require(pread(fileno(file_.get()), bytes.data(), size, static_cast<off_t>(offset)) ==
          static_cast<ssize_t>(size));
}

void Spool::ReadChunk(size_t chunk, std::string& frames) const {
  Read(starts_[chunk], starts_[chunk + 1] - starts_[chunk], frames);
}

Frame Spool::ReadFrame(uint64_t offset, std::string& buffer) const {
  Read(offset, sizeof(FrameHeader), buffer);
  Read(offset, sizeof(FrameHeader) + HeaderOf(buffer).size, buffer);
  std::string_view frame = buffer;
  return Frame::Take(frame);
}

}  // namespace accrete
