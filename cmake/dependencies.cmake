# Everything comes from the system's packages; the build downloads nothing.

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Protobuf REQUIRED)
find_package(spdlog REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)
find_package(BLAS REQUIRED)
pkg_check_modules(ZeroMQ REQUIRED IMPORTED_TARGET libzmq)

# SuiteSparse ships CMake packages only from version 7.
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
add_library(CHOLMOD UNKNOWN IMPORTED)
set_target_properties(CHOLMOD PROPERTIES
  IMPORTED_LOCATION ${CHOLMOD_LIBRARY}
  INTERFACE_INCLUDE_DIRECTORIES ${CHOLMOD_INCLUDE_DIR})

# Ceres writes over the usual names in the cache.
find_path(COVEY_METIS_INCLUDE_DIR metis.h REQUIRED)
find_library(COVEY_METIS_LIBRARY metis REQUIRED)
add_library(METIS UNKNOWN IMPORTED)
set_target_properties(METIS PROPERTIES
  IMPORTED_LOCATION ${COVEY_METIS_LIBRARY}
  INTERFACE_INCLUDE_DIRECTORIES ${COVEY_METIS_INCLUDE_DIR})
