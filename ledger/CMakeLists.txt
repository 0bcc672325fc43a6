accrete_library(accrete_ledger FOLDERS . PUBLIC fmt::fmt)
accrete_library(accrete_log FOLDERS log
  PUBLIC accrete_ledger
  PRIVATE accrete_log_proto ${ROCKSDB} OpenSSL::Crypto Threads::Threads)
