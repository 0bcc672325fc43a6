accrete_library(accrete_support FOLDERS support PUBLIC accrete_base PRIVATE simdjson::simdjson)
file(GLOB embedded CONFIGURE_DEPENDS ingest/tables/templates/* ingest/tables/profiles/*
  cli/documents/page/*)
accrete_embed(accrete_support ${embedded} ${ACCRETE_WEB_FILES})
add_dependencies(accrete_support accrete_web)

accrete_library(accrete_events FOLDERS events
  PUBLIC accrete_contracts accrete_api_proto
  PRIVATE simdjson::simdjson)
accrete_library(accrete_engine FOLDERS engine engine/checks
  PUBLIC accrete_events accrete_projections)
accrete_library(accrete_audit FOLDERS audit
  PUBLIC accrete_engine accrete_support
  PRIVATE absl::strings OpenSSL::Crypto)
accrete_library(accrete_queries FOLDERS queries queries/browsing queries/notes queries/outlook
  PUBLIC accrete_audit
  PRIVATE absl::strings)

accrete_library(accrete_tables FOLDERS ingest/tables
  PUBLIC accrete_events accrete_support absl::time
  PRIVATE absl::strings EXPAT::EXPAT ${CSV} ${ZIP})
accrete_library(accrete_ingest FOLDERS ingest PUBLIC accrete_engine accrete_tables)

accrete_library(accrete_runtime FOLDERS server/runtime
  PUBLIC accrete_engine accrete_support Threads::Threads
  PRIVATE spdlog::spdlog PkgConfig::PROMETHEUS)
accrete_library(accrete_grpc FOLDERS server/grpc
  PUBLIC accrete_queries accrete_runtime accrete_grpc_proto
  PRIVATE ${GRPC_REFLECTION} OpenSSL::SSL)
accrete_library(accrete_http FOLDERS server/http
  PUBLIC accrete_grpc
  PRIVATE absl::strings OpenSSL::SSL)
accrete_library(accrete_kafka FOLDERS server/kafka PUBLIC accrete_runtime PkgConfig::RDKAFKA)
accrete_library(accrete_cluster FOLDERS server/cluster
  PUBLIC accrete_audit accrete_kafka
  PRIVATE accrete_log_proto)
accrete_library(accrete_server FOLDERS server PUBLIC accrete_cluster accrete_http)

accrete_library(accrete_documents FOLDERS cli/documents
  PUBLIC accrete_queries accrete_tables
  PRIVATE ${XLSXWRITER})
accrete_library(accrete_generator FOLDERS cli/generator PUBLIC accrete_events accrete_support)
accrete_library(accrete_cli FOLDERS cli cli/commands
  PUBLIC accrete_documents accrete_generator accrete_ingest accrete_server
  PRIVATE CLI11::CLI11)
target_compile_definitions(accrete_cli PRIVATE ACCRETE_VERSION="${PROJECT_VERSION}")

# These wait for people and for the network, so they are built for a quick build.
foreach(target accrete_cli accrete_documents accrete_cluster accrete_grpc accrete_http
               accrete_server)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

add_executable(accrete cli/main.cc)
target_link_libraries(accrete PRIVATE accrete_cli accrete_warnings)
# The sanitizers bring an allocator of their own.
if(NOT ACCRETE_SANITIZE)
  target_link_libraries(accrete PRIVATE ${MIMALLOC})
  target_compile_definitions(accrete PRIVATE ACCRETE_MIMALLOC)
endif()
