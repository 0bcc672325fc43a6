find_package(GTest REQUIRED)
include(GoogleTest)
# clang-tidy looks for its settings above the unit, which lies in the build folder.
configure_file(.clang-tidy .clang-tidy COPYONLY)

accrete_library(accrete_test_support FOLDERS support
  PUBLIC accrete_cli GTest::gmock ${ROCKSDB})
set_source_files_properties(support/places.cc PROPERTIES COMPILE_DEFINITIONS
  "ACCRETE_BINARY_DIR=\"${CMAKE_RUNTIME_OUTPUT_DIRECTORY}\";ACCRETE_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")

file(GLOB_RECURSE tests CONFIGURE_DEPENDS *_test.cc)
add_executable(accrete_tests ${tests})
target_link_libraries(accrete_tests PRIVATE accrete_test_support accrete_warnings GTest::gtest_main)
add_dependencies(accrete_tests accrete)
accrete_units(accrete_tests)
# Tests spend their time in the libraries, and optimising them would double the build.
target_compile_options(accrete_test_support PRIVATE -O0)
target_compile_options(accrete_tests PRIVATE -O0)
gtest_discover_tests(accrete_tests DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT 1800)

# Other programs read what we write. Debian's own Python has their modules.
function(accrete_python_test suite folder name)
  add_test(NAME ${suite}.${name} COMMAND /usr/bin/python3 -B -m unittest ${name}_test
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  set_tests_properties(${suite}.${name} PROPERTIES ENVIRONMENT ACCRETE=$<TARGET_FILE:accrete>)
endfunction()

foreach(document close_report plain_text workbook)
  accrete_python_test(Documents services/cli/documents ${document})
endforeach()
accrete_python_test(Documents documents manual)
if(NOT ACCRETE_SANITIZE)
  accrete_python_test(Deploy deploy package)
  # Built here too, so that the warnings and the linter reach it.
  add_library(accrete_example OBJECT ../examples/cpp/trial_balance.cc)
  target_link_libraries(accrete_example PRIVATE accrete_grpc_proto accrete_warnings)
  target_compile_options(accrete_example PRIVATE -O0)
  set_target_properties(accrete_example PROPERTIES UNITY_BUILD OFF)
endif()
