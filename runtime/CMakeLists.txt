# The runtime. It needs only xxHash's header, and builds alone with `cmake -S runtime`.
cmake_minimum_required(VERSION 3.25)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  project(MemoizeRuntime LANGUAGES C CXX)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release, RelWithDebInfo or MinSizeRel." FORCE)
  endif()
endif()

find_package(Threads REQUIRED)
find_path(MEMOIZE_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

# Defines a build of the library. The tests make others, with sanitizers.
function(memoize_add_runtime target)
  set(root ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
  set(sources
    call/call_stack.cpp call/computing.cpp call/engine.cpp call/flight.cpp call/overlap.cpp call/parts.cpp
    call/small.cpp call/snapshot.cpp
    process/control.cpp process/memory_limit.cpp process/registry.cpp process/settings.cpp
    profile/clock.cpp profile/json.cpp profile/report.cpp
    support/system.cpp
    table/budget.cpp table/entry_map.cpp table/entry_table.cpp table/flat_array.cpp table/flat_table.cpp
    table/hash.cpp table/table.cpp
    tradeoff/account.cpp tradeoff/tradeoff.cpp)
  list(TRANSFORM sources PREPEND ${root}/src/)
  add_library(${target} STATIC ${sources})
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
    target_sources(${target} PRIVATE ${root}/src/table/hash_avx2.cpp ${root}/src/table/hash_avx512.cpp)
    set_source_files_properties(${root}/src/table/hash_avx2.cpp PROPERTIES COMPILE_OPTIONS -mavx2)
    # GCC 12 warns about its own AVX-512 intrinsics.
    set_source_files_properties(${root}/src/table/hash_avx512.cpp PROPERTIES COMPILE_OPTIONS
      "-mavx512f;$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>;-Wno-uninitialized")
    target_compile_definitions(${target} PRIVATE MEMOIZE_HASH_DISPATCH)
  endif()
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${root}/include> PRIVATE ${root}/src)
  target_include_directories(${target} SYSTEM PRIVATE ${MEMOIZE_XXHASH_INCLUDE_DIR})
  target_compile_definitions(${target} PRIVATE XXH_INLINE_ALL)
  # C programs link it, so it must need nothing from the C++ library. Its calls to its own entry points stay direct.
  target_compile_options(${target} PRIVATE -fno-exceptions -fno-rtti -U_GLIBCXX_ASSERTIONS -fno-semantic-interposition)
  target_link_libraries(${target} PUBLIC Threads::Threads)
  set_target_properties(${target} PROPERTIES
    CXX_STANDARD 20 CXX_STANDARD_REQUIRED ON POSITION_INDEPENDENT_CODE ON
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()

memoize_add_runtime(memoize_runtime)
add_library(Memoize::runtime ALIAS memoize_runtime)
set_target_properties(memoize_runtime PROPERTIES
  OUTPUT_NAME memoize EXPORT_NAME runtime ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
