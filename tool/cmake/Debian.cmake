# Has CPack make two Debian packages: libmemoize-dev with the runtime, and memoize with the commands.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The memoize project")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "memoizer for C and C++")

set(CPACK_DEBIAN_RUNTIME_PACKAGE_NAME libmemoize-dev)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_RUNTIME_DESCRIPTION "The static library and headers that memoized functions call, with their
CMake package and pkg-config file. They need neither LLVM nor Clang.")
set(CPACK_DEBIAN_RUNTIME_PACKAGE_DEPENDS "libc6-dev (>= 2.36)")
# Programs load these when they save or share results, so nothing that is installed links to them.
set(CPACK_DEBIAN_RUNTIME_PACKAGE_RECOMMENDS zlib1g)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SUGGESTS libmemcached11)
if(MEMOIZE_REDIS_INCLUDE_DIR)
  file(STRINGS ${MEMOIZE_REDIS_INCLUDE_DIR}/hiredis/hiredis.h soname REGEX "^#define HIREDIS_SONAME ")
  string(REGEX REPLACE ".* " ", libhiredis" hiredis "${soname}")
  string(APPEND CPACK_DEBIAN_RUNTIME_PACKAGE_SUGGESTS "${hiredis}")
endif()

set(CPACK_DEBIAN_TOOLS_PACKAGE_NAME memoize)
set(CPACK_DEBIAN_TOOLS_DESCRIPTION "Mark a hot function and rebuild, and the program gives the same answers
sooner. This package has the compiler launcher, the rewriter, the report,
the cache simulator and the manual.")
set(CPACK_DEBIAN_TOOLS_PACKAGE_SHLIBDEPS ON)
# Parsing needs Clang's own headers, such as stddef.h. dpkg-shlibdeps misses libLLVM, which it reaches through a link.
set(CPACK_DEBIAN_TOOLS_PACKAGE_DEPENDS "libmemoize-dev (= ${PROJECT_VERSION}), \
libclang-common-${MEMOIZE_LLVM_MAJOR}-dev, libllvm${MEMOIZE_LLVM_MAJOR}, gcc | c-compiler")
set(CPACK_DEBIAN_TOOLS_PACKAGE_RECOMMENDS "g++ | c++-compiler")
set(CPACK_DEBIAN_TOOLS_PACKAGE_SUGGESTS "bash-completion, cmake, pkgconf")

include(CPack)
