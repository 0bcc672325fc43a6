accrete_library(accrete_calculators FOLDERS . math investments
  PUBLIC accrete_ledger
  PRIVATE PkgConfig::SLEEF)
add_subdirectory(contracts)
