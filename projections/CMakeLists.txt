accrete_library(accrete_projections FOLDERS . PUBLIC accrete_log)
