# libcovey.so, whose users need only Eigen's headers.
add_library(libcovey SHARED arguments.cc mapper.cc solve.cc)
set_target_properties(libcovey PROPERTIES
  OUTPUT_NAME covey EXPORT_NAME library
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_compile_features(libcovey PUBLIC cxx_std_17)
target_include_directories(libcovey INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_link_libraries(libcovey PUBLIC Eigen3::Eigen
                               PRIVATE covey_runtime covey_io)
target_link_options(libcovey PRIVATE LINKER:--as-needed LINKER:--exclude-libs,ALL)
