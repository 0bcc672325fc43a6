#include "services/cli/checkpoint_files.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "services/audit/lock_signer.h"
#include "services/server/runtime/system.h"

namespace accrete {
namespace {

std::set<std::string> CheckpointFilesAt(const std::string& path) {
  if (!std::filesystem::is_directory(path)) return {path};
  std::set<std::string> files;
  for (const std::filesystem::path& file : std::filesystem::directory_iterator(path)) {
    if (file.extension() == kCheckpointExtension) files.insert(file);
  }
  if (files.empty()) throw BadInput(path + " holds no *.checkpoint file; check the path");
  return files;
}

}  // namespace

SigningKey SigningKeyIn(const std::string& path) {
  return SigningKey::FromPem(ReadSmallFile(path), path);
}

std::vector<SignedHead> CheckpointsIn(const std::vector<std::string>& paths,
                                      const std::vector<std::string>& public_keys) {
  if (paths.empty() != public_keys.empty())
    throw BadInput("--checkpoint and --public-key go together; give both");
  std::vector<PublicKey> keys;
  keys.reserve(public_keys.size());
  for (const std::string& path : public_keys)
    keys.push_back(PublicKey::FromPem(ReadSmallFile(path), path));
  std::vector<SignedHead> heads;
  for (const std::string& path : paths) {
    for (const std::string& file : CheckpointFilesAt(path))
      std::ranges::move(ReadCheckpoints(ReadSmallFile(file), file, keys),
                        std::back_inserter(heads));
  }
  return heads;
}

}  // namespace accrete
