foreach(parser json tables wire)
  if(ACCRETE_FUZZ)
    add_executable(${parser}_fuzzer ${parser}_fuzzer.cc)
    target_link_options(${parser}_fuzzer PRIVATE -fsanitize=fuzzer)
  else()
    # So that the warnings and the linter reach it.
    add_library(${parser}_fuzzer OBJECT ${parser}_fuzzer.cc)
  endif()
  target_link_libraries(${parser}_fuzzer PRIVATE accrete_tables accrete_warnings)
endforeach()
add_executable(wire_seeds wire_seeds.cc)
target_link_libraries(wire_seeds PRIVATE accrete_test_support accrete_warnings)

if(ACCRETE_FUZZ)
  # The parsers report which branches an input takes.
  foreach(target accrete_events accrete_support accrete_tables)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
  endforeach()
endif()
