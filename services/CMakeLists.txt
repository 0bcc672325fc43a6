accrete_library(accrete_events FOLDERS events
  PUBLIC accrete_calculators accrete_api_proto
  PRIVATE simdjson::simdjson)
accrete_library(accrete_engine FOLDERS engine PUBLIC accrete_events accrete_projections)
accrete_library(accrete_queries FOLDERS queries PUBLIC accrete_engine)
accrete_library(accrete_audit FOLDERS audit PUBLIC accrete_engine)
accrete_library(accrete_files FOLDERS files tables
  PUBLIC accrete_audit
  PRIVATE simdjson::simdjson EXPAT::EXPAT ${CSV} ${ZIP})
file(GLOB embedded CONFIGURE_DEPENDS tables/templates/* documents/page/*)
accrete_embed(accrete_files ${embedded})
accrete_library(accrete_documents FOLDERS documents
  PUBLIC accrete_files accrete_queries
  PRIVATE ${XLSXWRITER})
accrete_library(accrete_generator FOLDERS generator PUBLIC accrete_audit)
accrete_library(accrete_runtime FOLDERS runtime
  PUBLIC accrete_engine Threads::Threads
  PRIVATE spdlog::spdlog PkgConfig::PROMETHEUS)
accrete_library(accrete_grpc FOLDERS grpc
  PUBLIC accrete_queries accrete_runtime accrete_grpc_proto
  PRIVATE ${GRPC_REFLECTION})
accrete_library(accrete_kafka FOLDERS kafka PUBLIC accrete_engine accrete_runtime PkgConfig::RDKAFKA)
accrete_library(accrete_cluster FOLDERS cluster
  PUBLIC accrete_audit accrete_kafka
  PRIVATE accrete_log_proto)
accrete_library(accrete_serve FOLDERS serve PUBLIC accrete_cluster accrete_grpc)
accrete_library(accrete_cli FOLDERS cli
  PUBLIC accrete_documents accrete_generator accrete_serve
  PRIVATE CLI11::CLI11)
target_compile_definitions(accrete_cli PRIVATE ACCRETE_VERSION="${PROJECT_VERSION}")

# These wait for people and for the network, so they are built for a quick build.
foreach(target accrete_cli accrete_documents accrete_cluster accrete_serve)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

add_executable(accrete main.cc)
target_link_libraries(accrete PRIVATE accrete_cli accrete_warnings)
# The sanitizers bring an allocator of their own.
if(NOT ACCRETE_SANITIZE)
  target_link_libraries(accrete PRIVATE ${MIMALLOC})
  target_compile_definitions(accrete PRIVATE ACCRETE_MIMALLOC)
endif()
