# The runtime. It needs the headers of xxHash and zlib, and builds alone with `cmake -S runtime`.
cmake_minimum_required(VERSION 3.25)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  project(MemoizeRuntime LANGUAGES C CXX)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release, RelWithDebInfo or MinSizeRel." FORCE)
  endif()
endif()

find_package(Threads REQUIRED)
find_path(MEMOIZE_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_path(MEMOIZE_ZLIB_INCLUDE_DIR zlib.h REQUIRED)
# Only headers: the libraries are loaded by the programs that use them.
find_path(MEMOIZE_MEMCACHED_INCLUDE_DIR libmemcached-1.0/memcached.h)
find_path(MEMOIZE_REDIS_INCLUDE_DIR hiredis/hiredis.h)
foreach(store MEMCACHED REDIS)
  if(NOT MEMOIZE_${store}_INCLUDE_DIR)
    message(WARNING "The runtime will lack the ${store} store: install libmemcached-dev and libhiredis-dev for both.")
  endif()
endforeach()

# Defines a build of the library. The tests make others, with sanitizers.
function(memoize_add_runtime target)
  set(root ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
  set(sources
    call/call_stack.cpp call/computing.cpp call/engine.cpp call/flight.cpp call/guard.cpp call/overlap.cpp
    call/parts.cpp call/readable.cpp call/small.cpp call/snapshot.cpp call/state.cpp
    process/alone.cpp process/control.cpp process/memory_limit.cpp process/registry.cpp process/settings.cpp
    process/signgam.cpp process/startup.cpp
    profile/json.cpp profile/profile.cpp profile/report.cpp profile/text.cpp profile/trace.cpp
    store/archive.cpp store/block.cpp store/compression.cpp store/directory.cpp store/draft.cpp store/ending.cpp
    store/file.cpp store/identity.cpp store/lasting.cpp store/rewrite.cpp store/saver.cpp store/segment.cpp
    store/sparse.cpp store/upkeep.cpp store/worker.cpp
    store/shared/address.cpp store/shared/client.cpp store/shared/items.cpp store/shared/sharer.cpp
    support/clock.cpp support/float_scope.cpp support/heap.cpp support/system.cpp support/this_thread.cpp
    support/undisturbed.cpp
    table/budget.cpp table/entry_map.cpp table/entry_table.cpp table/flat_array.cpp table/flat_table.cpp
    table/hash.cpp table/table.cpp
    tradeoff/account.cpp tradeoff/tradeoff.cpp)
  list(TRANSFORM sources PREPEND ${root}/src/)
  add_library(${target} STATIC ${sources})
  foreach(store memcached redis)
    string(TOUPPER ${store} name)
    if(MEMOIZE_${name}_INCLUDE_DIR)
      target_sources(${target} PRIVATE ${root}/src/store/shared/${store}.cpp)
      target_include_directories(${target} SYSTEM PRIVATE ${MEMOIZE_${name}_INCLUDE_DIR})
      set_property(SOURCE ${root}/src/store/shared/sharer.cpp APPEND PROPERTY COMPILE_DEFINITIONS MEMOIZE_HAS_${name})
    endif()
  endforeach()
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
    target_sources(${target} PRIVATE ${root}/src/table/hash_avx2.cpp ${root}/src/table/hash_avx512.cpp)
    set_source_files_properties(${root}/src/table/hash_avx2.cpp PROPERTIES COMPILE_OPTIONS -mavx2)
    # GCC 12 warns about its own AVX-512 intrinsics.
    set_source_files_properties(${root}/src/table/hash_avx512.cpp PROPERTIES COMPILE_OPTIONS
      "-mavx512f;$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>;-Wno-uninitialized")
    target_compile_definitions(${target} PRIVATE MEMOIZE_HASH_DISPATCH)
  endif()
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${root}/include> PRIVATE ${root}/src)
  target_include_directories(${target} SYSTEM PRIVATE ${MEMOIZE_XXHASH_INCLUDE_DIR} ${MEMOIZE_ZLIB_INCLUDE_DIR})
  target_compile_definitions(${target} PRIVATE XXH_INLINE_ALL)
  # C programs link it, so it must need nothing from the C++ library. Its calls to its own entry points stay direct.
  target_compile_options(${target} PRIVATE -fno-exceptions -fno-rtti -U_GLIBCXX_ASSERTIONS -fno-semantic-interposition)
  # The compiler must not bring in names that a program may define, nor move arithmetic out of a FloatScope.
  target_compile_options(${target} PRIVATE -fno-builtin-bcmp -fno-builtin-stpcpy
    $<IF:$<CXX_COMPILER_ID:Clang>,-ffp-exception-behavior=maytrap,-ftrapping-math>)
  target_link_libraries(${target} PUBLIC Threads::Threads)
  set_target_properties(${target} PROPERTIES
    CXX_STANDARD 20 CXX_STANDARD_REQUIRED ON POSITION_INDEPENDENT_CODE ON
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()

memoize_add_runtime(memoize_runtime)
add_library(Memoize::runtime ALIAS memoize_runtime)
set_target_properties(memoize_runtime PROPERTIES
  OUTPUT_NAME memoize EXPORT_NAME runtime ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
