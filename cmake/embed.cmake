# accrete_embed(TARGET FILE...): defines EmbeddedFile in TARGET, for these text files. Some of them
# are built, so the build runs this file again as a script.
function(accrete_embed target)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded.cc)
  add_custom_command(OUTPUT ${source}
    COMMAND ${CMAKE_COMMAND} "-DFILES=${ARGN}" -DSOURCE=${source}
            -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    DEPENDS ${ARGN} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    VERBATIM)
  target_sources(${target} PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES
    COMPILE_OPTIONS -Wno-overlength-strings SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

if(CMAKE_SCRIPT_MODE_FILE)
  set(code "#include \"services/support/embedded.h\"\n")
  string(APPEND code "std::string_view accrete::EmbeddedFile(std::string_view name) {\n")
  string(APPEND code "struct File { const char* name; const char* text; };\n")
  string(APPEND code "for (const File& file : std::initializer_list<File>{\n")
  foreach(file IN LISTS FILES)
    cmake_path(GET file FILENAME name)
    file(READ ${file} text)
    string(APPEND code "{\"${name}\", R\"embedded(${text})embedded\"},\n")
  endforeach()
  string(APPEND code "}) {\nif (file.name == name) return file.text;\n}\nreturn {};\n}\n")
  file(WRITE ${SOURCE} "${code}")
endif()
