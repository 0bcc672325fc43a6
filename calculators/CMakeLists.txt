accrete_library(accrete_calculators FOLDERS . math investments contracts methods
  PUBLIC accrete_ledger
  PRIVATE PkgConfig::SLEEF)
