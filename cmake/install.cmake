# What `cmake --install` puts in place. Every target in the export set covey-targets becomes
# covey::NAME for find_package(covey).

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/covey)

# Libraries from outside the system's folders are still found after the install.
set_target_properties(covey libcovey PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
# Building the command is then enough for an install.
add_dependencies(covey libcovey)
install(TARGETS covey libcovey EXPORT covey-targets)
install(DIRECTORY api/cpp/include/covey TYPE INCLUDE)
install(EXPORT covey-targets NAMESPACE covey:: DESTINATION ${package_folder})

configure_package_config_file(cmake/covey-config.cmake.in covey-config.cmake
                              INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(covey-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${PROJECT_BINARY_DIR}/covey-config.cmake
              ${PROJECT_BINARY_DIR}/covey-config-version.cmake
        DESTINATION ${package_folder})

# systemd looks in lib, whatever the libraries' folder is called.
install(FILES deploy/covey@.service DESTINATION lib/systemd/system)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
