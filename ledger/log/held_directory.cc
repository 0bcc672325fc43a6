#include "ledger/log/held_directory.h"

#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>
#include <system_error>

#include "ledger/base/error.h"

namespace accrete {
namespace {

constexpr std::string_view kDescriptors = "/proc/self/fd/";

bool LeadsTo(const std::string& path, const Descriptor& directory) {
  struct stat named {};
  struct stat held {};
  return stat(path.c_str(), &named) == 0 && fstat(directory.number(), &held) == 0 &&
         named.st_dev == held.st_dev && named.st_ino == held.st_ino;
}

}  // namespace

HeldDirectory::HeldDirectory(const std::string& name)
    : name_(std::filesystem::absolute(name)), descriptor_(name_, O_RDONLY | O_DIRECTORY) {
  if (!descriptor_) {
    throw Failure(
        WithNames(fmt::format("cannot open {}: {}", name, std::generic_category().message(errno))));
  }
  path_ = fmt::format("{}{}", kDescriptors, descriptor_.number());
  if (!LeadsTo(path_, descriptor_)) path_ = name_;
}

bool HeldDirectory::IsInPlace() const { return LeadsTo(name_, descriptor_); }

// Some network file systems cannot lock a directory. RocksDB's own lock then stands alone.
bool HeldDirectory::TakeExclusively() const {
  return flock(descriptor_.number(), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

std::string HeldDirectory::WithNames(std::string message) {
  for (size_t at = 0; (at = message.find(kDescriptors, at)) != std::string::npos; ++at) {
    const size_t size = message.find_first_not_of("0123456789", at + kDescriptors.size()) - at;
    std::error_code unknown;
    const std::string name = std::filesystem::read_symlink(message.substr(at, size), unknown);
    if (!unknown) message.replace(at, size, name);
  }
  return message;
}

}  // namespace accrete
