# What is installed, and the Debian package of it.
include(CMakePackageConfigHelpers)

set(root ${PROJECT_SOURCE_DIR})
install(TARGETS accrete)
install(PROGRAMS accrete-demo TYPE BIN)
install(DIRECTORY ${root}/examples DESTINATION ${CMAKE_INSTALL_DATADIR}/accrete)
install(FILES accrete.conf prometheus/alerts.yaml DESTINATION ${CMAKE_INSTALL_DATADIR}/accrete)
install(FILES ${root}/README.md ${root}/LICENSE TYPE DOC)
install(DIRECTORY ${root}/docs TYPE DOC)

# The client.
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/accrete)
set_target_properties(accrete_api_proto PROPERTIES EXPORT_NAME messages)
set_target_properties(accrete_grpc_proto PROPERTIES EXPORT_NAME client)
install(TARGETS accrete_api_proto accrete_grpc_proto EXPORT accrete-targets
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${root}/proto/accrete ${PROJECT_BINARY_DIR}/proto/accrete_api_proto/accrete
  ${PROJECT_BINARY_DIR}/proto/accrete_grpc_proto/accrete TYPE INCLUDE PATTERN *.cc EXCLUDE)
install(EXPORT accrete-targets NAMESPACE accrete:: DESTINATION ${package})
write_basic_package_version_file(accrete-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES accrete-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/accrete-config-version.cmake
  DESTINATION ${package})

# These lie outside any prefix, so only the package has them.
set(packaged COMPONENT system EXCLUDE_FROM_ALL)
install(FILES accrete.conf DESTINATION /etc/accrete ${packaged})
install(FILES systemd/accrete.service DESTINATION /lib/systemd/system ${packaged})
install(FILES ${root}/LICENSE TYPE DOC RENAME copyright ${packaged})
# Chart.js is compiled in, so its licence goes along.
install(FILES /usr/share/doc/libjs-chart.js/copyright TYPE DOC RENAME copyright.chart.js OPTIONAL)

set(CPACK_GENERATOR DEB)
set(CPACK_INSTALL_CMAKE_PROJECTS
  "${PROJECT_BINARY_DIR};accrete;ALL;/;${PROJECT_BINARY_DIR};accrete;system;/")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/package)
set(CPACK_PACKAGE_CONTACT "The Accrete developers" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "event-sourced IFRS 17 ledger for insurers")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Posts the journal of insurance contracts and investments from events, and\ngives balances at any date, as they were known at any time.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "passwd, tzdata")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libgrpc++-dev, libprotobuf-dev")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA debian/*)
include(CPack)
