// Keys and checkpoints, from the files that the command line names. All of it throws BadInput.
#pragma once

#include <string>
#include <vector>

#include "services/audit/checkpoint.h"

namespace accrete {

SigningKey SigningKeyIn(const std::string& path);

// Each path is a file, or a directory of *.checkpoint files. Throws Failure for a bad signature.
std::vector<SignedHead> CheckpointsIn(const std::vector<std::string>& paths,
                                      const std::vector<std::string>& public_keys);

}  // namespace accrete
