# accrete_units(TARGET): with CMAKE_UNITY_BUILD, compiles the target in equal units of at most
# ACCRETE_UNIT_FILES. Headers cost more than the code, and a unit reads them once. The price is that
# private names must differ between the files of a target.
function(accrete_units target)
  get_target_property(sources ${target} SOURCES)
  list(LENGTH sources count)
  math(EXPR units "(${count} + ${ACCRETE_UNIT_FILES} - 1) / ${ACCRETE_UNIT_FILES}")
  math(EXPR size "(${count} + ${units} - 1) / ${units}")
  set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE ${size})
endfunction()

# accrete_library(NAME FOLDERS ... [PUBLIC ...] [PRIVATE ...])
#
# A library of the sources in FOLDERS. It sees the project's headers only through links to those
# folders, and to the folders of the libraries that it names. So an include that crosses the layers
# the wrong way does not compile.
function(accrete_library name)
  cmake_parse_arguments(ARG "" "" "FOLDERS;PUBLIC;PRIVATE" ${ARGN})
  set(visible ${PROJECT_BINARY_DIR}/layers/${name})
  add_library(${name} STATIC)
  file(GLOB_RECURSE stale ${visible}/*.h ${visible}/*.inc)
  foreach(folder IN LISTS ARG_FOLDERS)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
    list(FILTER sources EXCLUDE REGEX /main.cc$)
    file(GLOB headers CONFIGURE_DEPENDS ${folder}/*.h ${folder}/*.inc)
    target_sources(${name} PRIVATE ${sources})
    foreach(header IN LISTS headers)
      cmake_path(NORMAL_PATH header)
      cmake_path(RELATIVE_PATH header BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE path)
      cmake_path(GET path PARENT_PATH parent)
      file(MAKE_DIRECTORY ${visible}/${parent})
      file(CREATE_LINK ${header} ${visible}/${path} SYMBOLIC)
      list(REMOVE_ITEM stale ${visible}/${path})
    endforeach()
  endforeach()
  if(stale)
    file(REMOVE ${stale})
  endif()
  accrete_units(${name})
  target_include_directories(${name} PUBLIC ${visible})
  target_link_libraries(${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE} accrete_warnings)
endfunction()
