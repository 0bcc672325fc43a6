// The files of a database that is being written, as they were at one moment.
#pragma once

#include <rocksdb/db.h>

#include "ledger/log/store.h"

namespace accrete {

// No file is deleted until it returns. Throws Failure.
void CopyLiveFiles(rocksdb::DB& db, const Store::FileVisitor& visit);

}  // namespace accrete
