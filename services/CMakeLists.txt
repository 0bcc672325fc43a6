accrete_library(accrete_events FOLDERS events
  PUBLIC accrete_calculators accrete_api_proto
  PRIVATE simdjson::simdjson)
accrete_library(accrete_engine FOLDERS engine PUBLIC accrete_events accrete_projections)
accrete_library(accrete_queries FOLDERS queries PUBLIC accrete_engine)
accrete_library(accrete_audit FOLDERS audit PUBLIC accrete_engine)
accrete_library(accrete_files FOLDERS files PUBLIC accrete_audit)
accrete_library(accrete_runtime FOLDERS runtime
  PUBLIC accrete_log Threads::Threads
  PRIVATE spdlog::spdlog PkgConfig::PROMETHEUS)
accrete_library(accrete_grpc FOLDERS grpc
  PUBLIC accrete_queries accrete_runtime accrete_grpc_proto
  PRIVATE ${GRPC_REFLECTION})
accrete_library(accrete_kafka FOLDERS kafka PUBLIC accrete_engine accrete_runtime PkgConfig::RDKAFKA)
accrete_library(accrete_serve FOLDERS serve PUBLIC accrete_grpc accrete_kafka)
accrete_library(accrete_cli FOLDERS cli PUBLIC accrete_files accrete_serve PRIVATE CLI11::CLI11)
target_compile_definitions(accrete_cli PRIVATE ACCRETE_VERSION="${PROJECT_VERSION}")

add_executable(accrete main.cc)
target_link_libraries(accrete PRIVATE accrete_cli accrete_warnings)
install(TARGETS accrete)
