#include "ledger/log/compression.h"

#include <zstd.h>

#include <algorithm>
#include <cstdint>
#include <memory>

#include "ledger/base/error.h"

namespace accrete {
namespace {

constexpr char kPlain = 0;
constexpr char kZstandard = 1;
constexpr int kLevel = 1;

}  // namespace

const std::string& AsItIs(std::string_view value, std::string& buffer) {
  return buffer.assign(1, kPlain).append(value);
}

std::string Compressed(std::string_view value) {
  thread_local const std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> context(ZSTD_createCCtx(),
                                                                                ZSTD_freeCCtx);
  thread_local std::string frame;
  frame.resize(std::max(frame.size(), ZSTD_compressBound(value.size())));
  const size_t size = ZSTD_compressCCtx(context.get(), frame.data(), frame.size(), value.data(),
                                        value.size(), kLevel);
  std::string stored;
  if (ZSTD_isError(size) != 0 || size > value.size() / 5 * 4) {
    AsItIs(value, stored);
  } else {
    stored.assign(1, kZstandard).append(frame, 0, size);
  }
  return stored;
}

std::string_view Expanded(std::string_view stored, std::string& buffer) {
  if (stored.starts_with(kPlain)) return stored.substr(1);
  thread_local const std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> context(ZSTD_createDCtx(),
                                                                                ZSTD_freeDCtx);
  if (stored.starts_with(kZstandard)) {
    stored.remove_prefix(1);
    // The sizes that stand for errors are above this.
    if (const auto size = ZSTD_getFrameContentSize(stored.data(), stored.size());
        size <= UINT32_MAX) {
      buffer.resize(size);
      if (ZSTD_decompressDCtx(context.get(), buffer.data(), size, stored.data(), stored.size()) ==
          size)
        return buffer;
    }
  }
  throw Damage("a stored value cannot be read");
}

}  // namespace accrete
