# The component "runtime" is the library and the command; "development" is what links to them.
include(CMakePackageConfigHelpers)

install(TARGETS censtau EXPORT censtau-targets
        LIBRARY COMPONENT runtime NAMELINK_COMPONENT development
        RUNTIME COMPONENT runtime ARCHIVE COMPONENT development
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/censtau TYPE INCLUDE COMPONENT development)
include(${CMAKE_CURRENT_LIST_DIR}/Licenses.cmake)
install(FILES LICENSE NOTICE TYPE DOC COMPONENT runtime)
install(DIRECTORY ${licenses} TYPE DOC COMPONENT runtime)

# Every path is relative, so that the installed tree can be moved.
if(CENSTAU_BUILD_CLI)
  file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set(origin $ORIGIN)
  if(APPLE)
    set(origin @loader_path)
  endif()
  set_target_properties(censtau_command PROPERTIES INSTALL_RPATH ${origin}/${bin_to_lib})
  install(TARGETS censtau_command RUNTIME COMPONENT runtime)
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/censtau)
install(EXPORT censtau-targets NAMESPACE censtau:: FILE censtau-config.cmake
        DESTINATION ${package_folder} COMPONENT development)
write_basic_package_version_file(censtau-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/censtau-config-version.cmake DESTINATION ${package_folder}
        COMPONENT development)

file(RELATIVE_PATH pc_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/censtau.pc.in censtau.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/censtau.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
        COMPONENT development)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_PACKAGE_CONTACT "The censtau contributors")
  set(CPACK_PACKAGE_DESCRIPTION "A C and C++ library and a command for the association of censored event times.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  include(CPack)
endif()
