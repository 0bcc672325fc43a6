# Bundles what runs in a browser. esbuild only strips the types: `./dev lint quick` checks them.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.ts *.css)
set(out ${CMAKE_CURRENT_BINARY_DIR})
set(bundle ${ESBUILD} --bundle --target=es2020 --log-level=warning)
set(built ${out}/explorer.js ${out}/explorer.css ${out}/shared.js)
add_custom_command(OUTPUT ${built}
  COMMAND ${bundle} explorer/main.ts --outfile=${out}/explorer.js
  COMMAND ${bundle} explorer/explorer.css --outfile=${out}/explorer.css
  COMMAND ${bundle} shared/index.ts --global-name=shared --outfile=${out}/shared.js
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS ${sources}
  VERBATIM)
add_custom_target(accrete_web DEPENDS ${built})

set(ACCRETE_WEB_FILES ${built} ${CHART_JS} ${CMAKE_CURRENT_SOURCE_DIR}/explorer/explorer.html
  ${CMAKE_CURRENT_SOURCE_DIR}/explorer/icon.svg ${CMAKE_CURRENT_SOURCE_DIR}/shared/shared.css
  PARENT_SCOPE)
