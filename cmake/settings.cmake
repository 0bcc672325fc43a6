# Compiler settings for every target.
option(ACCRETE_WERROR "Treat warnings as errors" OFF)
option(ACCRETE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(ACCRETE_SANITIZE_THREADS "Build with ThreadSanitizer, on plain threads" OFF)
option(ACCRETE_FUZZ "Build the fuzzers; needs Clang and ACCRETE_SANITIZE" OFF)
set(ACCRETE_UNIT_FILES 24 CACHE STRING "The most files in one unit of a unity build")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# A fused multiply-add rounds once where two operations round twice, so it would change the journal.
add_compile_options(-ffp-contract=off)

if(ACCRETE_SANITIZE)
  # Debian's libraries are built with NDEBUG, and some of their headers must agree with that.
  add_compile_options(-O0 -g1 -DNDEBUG -D_GLIBCXX_ASSERTIONS -fsanitize=address,undefined
                      -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

if(ACCRETE_SANITIZE_THREADS)
  add_compile_options(-O0 -g1 -DNDEBUG -fsanitize=thread)
  add_link_options(-fsanitize=thread)
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With a base directory, checkouts in different places share their results.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1
                                  ${CCACHE})
endif()

add_library(accrete_warnings INTERFACE)
# Designated initialisers leave out members on purpose.
# GCC 12 warns falsely of overlap in std::string (its bug 105329), and takes each file of a unit for
# a header, where a private type would be a fault.
target_compile_options(accrete_warnings INTERFACE -Wall -Wextra -Wpedantic -Wshadow -Wconversion
                       -Wno-missing-field-initializers
                       "$<$<CXX_COMPILER_ID:Clang>:-Wno-sign-conversion;-Wreserved-identifier>"
                       "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-subobject-linkage>"
                       $<$<BOOL:${ACCRETE_WERROR}>:-Werror>)
