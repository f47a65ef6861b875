# Everything comes from the system's packages, except toml++ where the system has none. The minimum
# versions are Ubuntu 22.04's; tests/portability/run.sh builds with them.

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(CLI11 2.1 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt 8.1 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(Protobuf 3.12 REQUIRED)
find_package(spdlog 1.9 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(BLAS REQUIRED)
pkg_check_modules(ZeroMQ REQUIRED IMPORTED_TARGET libzmq>=4.3)
pkg_check_modules(Sodium REQUIRED IMPORTED_TARGET libsodium>=1.0.18)

# Not every package of ISA-L has a file for pkg-config.
find_path(ISAL_INCLUDE_DIR isa-l/erasure_code.h REQUIRED)
find_library(ISAL_LIBRARY isal REQUIRED)
add_library(ISAL UNKNOWN IMPORTED)
set_target_properties(ISAL PROPERTIES
  IMPORTED_LOCATION ${ISAL_LIBRARY}
  INTERFACE_INCLUDE_DIRECTORIES ${ISAL_INCLUDE_DIR})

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

# Ubuntu 22.04 does not package toml++. This defines its target from the headers of one release,
# which is downloaded into the build folder once.
function(covey_download_tomlplusplus)
  set(version 3.3.0)
  set(sha256 fc1a5eb410f3c67e90e5ad1264a1386d020067cfb01b633cc8c0441789aa6cf2)
  set(release https://github.com/marzer/tomlplusplus/archive/refs/tags/v${version}.tar.gz)
  set(COVEY_TOMLPLUSPLUS_URL "" CACHE STRING "A copy of ${release}, to use in its place")
  set(url ${release})
  if(COVEY_TOMLPLUSPLUS_URL)
    set(url ${COVEY_TOMLPLUSPLUS_URL})
  endif()
  set(downloads ${PROJECT_BINARY_DIR}/downloads)
  set(headers ${downloads}/tomlplusplus-${version}/include)

  if(NOT EXISTS ${headers}/toml++/toml.h)
    message(NOTICE "toml++ is not installed; downloading ${url}")
    set(archive ${downloads}/tomlplusplus.tar.gz)
    # EXPECTED_HASH would report a failed download as a wrong checksum.
    file(DOWNLOAD ${url} ${archive} TLS_VERIFY ON INACTIVITY_TIMEOUT 60 STATUS status)
    list(POP_FRONT status failed reason)
    if(NOT failed)
      file(SHA256 ${archive} actual)
      if(NOT actual STREQUAL sha256)
        set(failed TRUE)
        set(reason "its SHA-256 is ${actual}, not ${sha256}")
      endif()
    endif()
    if(failed)
      file(REMOVE ${archive})
      message(FATAL_ERROR
        "Could not get toml++ from ${url}: ${reason}.\n"
        "Install toml++ ${version} or later, or bring a copy of ${release} to this machine and run\n"
        "  deploy/build.sh -DCOVEY_TOMLPLUSPLUS_URL=file:///path/to/v${version}.tar.gz")
    endif()
    file(ARCHIVE_EXTRACT INPUT ${archive} DESTINATION ${downloads})
    file(REMOVE ${archive})
  endif()

  add_library(tomlplusplus::tomlplusplus INTERFACE IMPORTED)
  target_include_directories(tomlplusplus::tomlplusplus INTERFACE ${headers})
endfunction()

find_package(tomlplusplus 3.3 QUIET)
if(NOT tomlplusplus_FOUND)
  covey_download_tomlplusplus()
endif()
