#include "services/files/spool.h"

#include <fmt/core.h>

#include <cerrno>
#include <system_error>

#include "ledger/error.h"
#include "services/audit/scratch.h"

namespace accrete {
namespace {

struct Frame {
  Origin origin;
  uint64_t size = 0;
};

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

void Spool::Add(const v1::Event& event, Origin origin) {
  event.SerializeToString(&bytes_);
  const Frame frame{origin, bytes_.size()};
  Require(std::fwrite(&frame, sizeof frame, 1, file_.get()) == 1 &&
          std::fwrite(bytes_.data(), 1, bytes_.size(), file_.get()) == bytes_.size());
  position_ = end_ += sizeof frame + bytes_.size();
}

Origin Spool::Read(uint64_t& offset, v1::Event& event) {
  if (offset != position_) Require(fseeko(file_.get(), static_cast<off_t>(offset), SEEK_SET) == 0);
  Frame frame;
  Require(std::fread(&frame, sizeof frame, 1, file_.get()) == 1);
  bytes_.resize(frame.size);
  Require(std::fread(bytes_.data(), 1, bytes_.size(), file_.get()) == bytes_.size() &&
          event.ParseFromString(bytes_));
  position_ = offset += sizeof frame + frame.size;
  return frame.origin;
}

}  // namespace accrete
