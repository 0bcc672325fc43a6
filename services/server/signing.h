// The service's part that signs its books' locks.
#pragma once

#include "services/audit/lock_signer.h"
#include "services/server/runtime/writer.h"

namespace accrete {

// Runs until a shutdown is requested, and logs each checkpoint. A folder that cannot be written to
// is tried again.
void RunLockSigner(LockSigner& signer, const Writer& writer, const Shutdown& shutdown);

// Once, for what has been stored by now. Returns whether all are signed.
bool SignLocks(LockSigner& signer, const Writer& writer);

}  // namespace accrete
