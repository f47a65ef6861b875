# The target `package`, which makes covey_VERSION_ARCH.deb for the release that it is built on.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Covey maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "distributed pose graph optimisation, with a proof")
set(CPACK_PACKAGE_DESCRIPTION
    "A team of robots, each holding only its own measurements, works out where
they all are over a slow, lossy network, and proves that the answer is the
best possible. Also rotation averaging and bundle adjustment.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
# The dependencies are read from the executable.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Programs that link the library need it.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS libeigen3-dev)
include(CPack)
