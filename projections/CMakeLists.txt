accrete_library(accrete_projections FOLDERS . exports PUBLIC accrete_log)
