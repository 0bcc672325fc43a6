find_package(GTest REQUIRED)
include(GoogleTest)
# clang-tidy looks for its settings above the unit, which lies in the build folder.
configure_file(.clang-tidy .clang-tidy COPYONLY)
# Tests spend their time in the libraries, and optimising them would double the build.
add_compile_options(-O0)

accrete_library(accrete_test_support FOLDERS support PUBLIC accrete_queries GTest::gmock ${ROCKSDB})
target_compile_definitions(accrete_test_support PRIVATE
  ACCRETE_BINARY_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}" ACCRETE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

if(ACCRETE_SANITIZE_THREADS)
  # gRPC and librdkafka are not built for the sanitizer, so this stops short of them.
  file(GLOB tests CONFIGURE_DEPENDS ledger/base/parallel_test.cc services/server/runtime/*_test.cc)
  set(tested accrete_runtime accrete_support)
else()
  accrete_library(accrete_program_support FOLDERS support/program
    PUBLIC accrete_test_support accrete_cli)
  file(GLOB_RECURSE tests CONFIGURE_DEPENDS *_test.cc)
  set(tested accrete_program_support)
endif()
add_executable(accrete_tests ${tests})
accrete_units(accrete_tests)
target_link_libraries(accrete_tests
  PRIVATE ${tested} accrete_test_support accrete_warnings GTest::gtest_main)
gtest_discover_tests(accrete_tests DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT 5400)
if(ACCRETE_SANITIZE_THREADS)
  return()
endif()
add_dependencies(accrete_tests accrete)

add_subdirectory(fuzz)
add_executable(print_random_book model/print_random_book.cc)
target_link_libraries(print_random_book PRIVATE accrete_test_support accrete_warnings)

# Each *_test.py of a folder. Debian's own Python has their modules.
function(accrete_python_tests suite folder)
  file(GLOB files CONFIGURE_DEPENDS ${folder}/*_test.py)
  foreach(file IN LISTS files)
    cmake_path(GET file STEM module)
    string(REGEX REPLACE _test$ "" name ${suite}.${module})
    add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m unittest ${module}
      WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
    set_tests_properties(${name} PROPERTIES
      ENVIRONMENT "ACCRETE=$<TARGET_FILE:accrete>;PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support")
  endforeach()
endfunction()

accrete_python_tests(Documents services/cli/documents)
accrete_python_tests(Web web)
accrete_python_tests(Manual manual)
accrete_python_tests(Model model)
if(NOT ACCRETE_SANITIZE)
  accrete_python_tests(Deploy deploy)
  # Built here too, so that the warnings and the linter reach them.
  add_library(accrete_example OBJECT ../examples/cpp/trial_balance.cc)
  target_link_libraries(accrete_example PRIVATE accrete_grpc_proto accrete_warnings)
  set_target_properties(accrete_example PROPERTIES UNITY_BUILD OFF)
  add_library(accrete_plain_threads OBJECT ../ledger/base/scheduler/plain_threads.cc)
  target_link_libraries(accrete_plain_threads PRIVATE accrete_base accrete_warnings)
endif()
