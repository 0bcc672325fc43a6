accrete_library(accrete_base FOLDERS base PUBLIC fmt::fmt absl::flat_hash_map PRIVATE TBB::tbb)
accrete_library(accrete_ledger FOLDERS . chart PUBLIC accrete_base)
accrete_library(accrete_log FOLDERS log
  PUBLIC accrete_ledger
  PRIVATE accrete_log_proto ${ROCKSDB} OpenSSL::Crypto PkgConfig::ZSTD Threads::Threads)
