accrete_library(accrete_contracts FOLDERS . terms estimates lrc lic reinsurance transition methods
  PUBLIC accrete_calculators)
