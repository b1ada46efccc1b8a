cmake_minimum_required(VERSION 3.25)
project(Memoize VERSION 0.1.0 LANGUAGES C CXX)

if(PROJECT_IS_TOP_LEVEL)
  include(tool/cmake/SearchAgain.cmake)
endif()

option(MEMOIZE_TOOL "Build the commands, which need LLVM and Clang 19 or 22. Off builds the runtime alone." ON)
option(MEMOIZE_TESTS "Build the tests and benchmarks whose packages are installed." ${PROJECT_IS_TOP_LEVEL})
option(MEMOIZE_WERROR "Treat compiler warnings as errors." OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release, RelWithDebInfo or MinSizeRel." FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
include(GNUInstallDirs)

find_program(MEMOIZE_CCACHE ccache)
if(MEMOIZE_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_C_COMPILER_LAUNCHER ${MEMOIZE_CCACHE})
  set(CMAKE_CXX_COMPILER_LAUNCHER ${MEMOIZE_CCACHE})
endif()

add_compile_options(-Wall -Wextra $<$<BOOL:${MEMOIZE_WERROR}>:-Werror>)
add_compile_definitions(MEMOIZE_CHECK_HEADERS)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 sees overlapping copies in its own std::string concatenation.
  add_compile_options(-Wno-restrict)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 20)
  # libstdc++ 12 uses functions that it has itself deprecated.
  add_compile_options(-Wno-deprecated-declarations)
endif()
if(NOT PROJECT_IS_TOP_LEVEL)
  # Whatever the outer project is built for, the runtime must be quick and exact, and the commands suit a released LLVM.
  add_compile_options(-O2 -DNDEBUG -fno-fast-math -w)
endif()

add_subdirectory(runtime)
include(tool/cmake/Package.cmake)

if(MEMOIZE_TOOL)
  add_subdirectory(tool)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(tool/cmake/Debian.cmake)
endif()
if(MEMOIZE_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
