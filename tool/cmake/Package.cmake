# Installs the runtime with its CMake package and pkg-config file, and puts both into the build tree too.
# All paths in them are relative, so an installation may be moved.

include(CMakePackageConfigHelpers)

# Writes the files into `destination` for a tree that has its libraries, commands and headers in these directories.
function(memoize_write_package destination libdir bindir includedir)
  file(RELATIVE_PATH bindir_from_libdir ${libdir} ${bindir})
  file(RELATIVE_PATH includedir_from_libdir ${libdir} ${includedir})
  set(here ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
  set(package ${destination}/cmake/Memoize)
  configure_file(${here}/MemoizeConfig.cmake.in ${package}/MemoizeConfig.cmake @ONLY)
  configure_file(${here}/MemoizeTarget.cmake ${package}/MemoizeTarget.cmake COPYONLY)
  write_basic_package_version_file(${package}/MemoizeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
  configure_file(${here}/memoize.pc.in ${destination}/pkgconfig/memoize.pc @ONLY)
endfunction()

memoize_write_package(${PROJECT_BINARY_DIR}/lib
  ${PROJECT_BINARY_DIR}/lib ${PROJECT_BINARY_DIR}/bin ${PROJECT_SOURCE_DIR}/runtime/include)
memoize_write_package(${PROJECT_BINARY_DIR}/to_install
  ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})

install(TARGETS memoize_runtime COMPONENT runtime)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/runtime/include/memoize TYPE INCLUDE COMPONENT runtime)
install(DIRECTORY ${PROJECT_BINARY_DIR}/to_install/ DESTINATION ${CMAKE_INSTALL_LIBDIR} COMPONENT runtime)

# For a project that has this one as a subdirectory.
include(${CMAKE_CURRENT_LIST_DIR}/MemoizeTarget.cmake)
set_property(DIRECTORY PROPERTY MEMOIZE_IS_OURS TRUE)
if(MEMOIZE_TOOL)
  set_property(GLOBAL PROPERTY MEMOIZE_LAUNCHER ${PROJECT_BINARY_DIR}/bin/memoize-cc)
endif()
