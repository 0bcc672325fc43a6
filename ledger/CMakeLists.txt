accrete_library(accrete_base FOLDERS base PUBLIC fmt::fmt absl::flat_hash_map)
if(ACCRETE_SANITIZE_THREADS)
  target_sources(accrete_base PRIVATE base/scheduler/plain_threads.cc)
else()
  target_sources(accrete_base PRIVATE base/scheduler/tbb.cc)
  target_link_libraries(accrete_base PRIVATE TBB::tbb)
endif()
accrete_units(accrete_base)

accrete_library(accrete_ledger FOLDERS . chart PUBLIC accrete_base)
accrete_library(accrete_log FOLDERS log
  PUBLIC accrete_ledger
  PRIVATE accrete_log_proto ${ROCKSDB} OpenSSL::Crypto PkgConfig::ZSTD Threads::Threads)
