accrete_library(accrete_projections FOLDERS . statements exports PUBLIC accrete_log)
