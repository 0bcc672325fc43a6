# `./dev bench` and `./dev lint` install QuantLib. Nothing else needs it.
find_library(QUANTLIB QuantLib)
if(QUANTLIB)
  add_executable(quantlib_npv quantlib_npv.cc)
  target_link_libraries(quantlib_npv PRIVATE accrete_api_proto accrete_warnings ${QUANTLIB})
endif()
