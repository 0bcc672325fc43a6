# accrete_protos(NAME [GRPC] FILES ...): a library of generated code.
function(accrete_protos name)
  cmake_parse_arguments(ARG "GRPC" "" "FILES" ${ARGN})
  set(out ${CMAKE_CURRENT_BINARY_DIR}/${name})
  file(MAKE_DIRECTORY ${out})
  file(GLOB all_protos ${CMAKE_CURRENT_SOURCE_DIR}/accrete/v1/*.proto)
  add_library(${name} STATIC)
  foreach(file IN LISTS ARG_FILES)
    set(stem ${out}/accrete/v1/${file})
    set(generated ${stem}.pb.cc ${stem}.pb.h)
    set(plugin)
    if(ARG_GRPC)
      list(APPEND generated ${stem}.grpc.pb.cc ${stem}.grpc.pb.h)
      set(plugin --grpc_out=${out} --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN})
    endif()
    add_custom_command(
      OUTPUT ${generated}
      COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --cpp_out=${out} ${plugin}
              accrete/v1/${file}.proto
      DEPENDS ${all_protos}
      VERBATIM)
    target_sources(${name} PRIVATE ${generated})
  endforeach()
  target_include_directories(${name} SYSTEM PUBLIC $<BUILD_INTERFACE:${out}>)
  # A client may link it into a shared library. Generated files share their private names.
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF)
  target_link_libraries(${name} PUBLIC protobuf::libprotobuf)
endfunction()

accrete_protos(accrete_log_proto FILES log)
accrete_protos(accrete_api_proto FILES assets contracts controls events journal queries audit append access
               general_ledger consolidation checks segments subledger outlook facts browsing http)
accrete_protos(accrete_grpc_proto GRPC FILES service)
target_link_libraries(accrete_grpc_proto PUBLIC accrete_api_proto PkgConfig::GRPC)

set(out ${CMAKE_CURRENT_BINARY_DIR}/accrete_grpc_proto)
set(health ${PROJECT_SOURCE_DIR}/services/server/grpc)
add_custom_command(
  OUTPUT ${out}/health.pb.cc ${out}/health.pb.h
  COMMAND protobuf::protoc -I ${health} --cpp_out=${out} health.proto
  DEPENDS ${health}/health.proto
  VERBATIM)
target_sources(accrete_grpc_proto PRIVATE ${out}/health.pb.cc)

# No event passes through these on its way in, so they are built for a quick build.
set(seldom access audit browsing checks consolidation facts general_ledger http outlook queries
  segments subledger)
list(TRANSFORM seldom REPLACE .+ ${CMAKE_CURRENT_BINARY_DIR}/accrete_api_proto/accrete/v1/\\0.pb.cc)
set_source_files_properties(${seldom} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
target_compile_options(accrete_grpc_proto PRIVATE $<$<CONFIG:Release>:-O1>)
