// How keys and values lie in RocksDB. docs/storage.md describes it.
#pragma once

#include <rocksdb/db.h>

#include <array>
#include <memory>
#include <vector>

#include "ledger/log/view.h"

namespace accrete {

using Families = std::array<rocksdb::ColumnFamilyHandle*, 3>;

std::vector<rocksdb::ColumnFamilyDescriptor> DescribeFamilies();

// Takes over `snapshot`, which may be null.
std::unique_ptr<View> ViewOf(rocksdb::DB& db, const Families& families,
                             const rocksdb::Snapshot* snapshot);

rocksdb::WriteBatch BatchOf(const Overlay& overlay, const Families& families);

}  // namespace accrete
