# The `bench` target builds and runs the benchmarks. They time rewritten functions, so they need the tool.
find_package(Boost 1.81 CONFIG QUIET)
find_package(TBB CONFIG QUIET)
find_path(MEMOIZE_CUCKOO_INCLUDE_DIR libcuckoo/cuckoohash_map.hh)
find_path(MEMOIZE_UTHASH_INCLUDE_DIR uthash.h)
find_library(MEMOIZE_XXHASH_LIBRARY xxhash)
if(NOT (MEMOIZE_TOOL AND Boost_FOUND AND TBB_FOUND AND MEMOIZE_CUCKOO_INCLUDE_DIR AND MEMOIZE_UTHASH_INCLUDE_DIR
        AND MEMOIZE_XXHASH_LIBRARY))
  message(STATUS "Leaving out the benchmarks: they need the tool, Boost 1.81, TBB, libcuckoo, uthash and libxxhash")
  return()
endif()

# On Skylake, where a jump happens to lie can cost more than a whole hit. This spares every subject that lottery.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-Wa,-mbranches-within-32B-boundaries MEMOIZE_CAN_ALIGN_JUMPS)
if(MEMOIZE_CAN_ALIGN_JUMPS)
  add_compile_options(-Wa,-mbranches-within-32B-boundaries)
endif()

memoize_rewrite_source(rewritten_c marked_c.c -std=c99)
memoize_rewrite_source(rewritten_cpp marked_cpp.cpp -std=c++20)

add_executable(runtime_bench EXCLUDE_FROM_ALL main.cpp peers.cpp summary.cpp ${rewritten_c} ${rewritten_cpp})
target_include_directories(runtime_bench PRIVATE . ${PROJECT_SOURCE_DIR}/runtime/src)
target_include_directories(runtime_bench SYSTEM PRIVATE ${MEMOIZE_CUCKOO_INCLUDE_DIR} ${MEMOIZE_UTHASH_INCLUDE_DIR})
target_link_libraries(runtime_bench PRIVATE
  Memoize::runtime benchmark::benchmark Boost::headers TBB::tbb ${MEMOIZE_XXHASH_LIBRARY})

add_executable(tradeoff_bench EXCLUDE_FROM_ALL tradeoff.cpp)
foreach(part eviction memory no_reuse)
  memoize_rewrite_source(rewritten marked_${part}.cpp -std=c++20 -I${PROJECT_SOURCE_DIR}/runtime/include)
  target_sources(tradeoff_bench PRIVATE ${rewritten})
endforeach()
target_include_directories(tradeoff_bench PRIVATE .)
target_link_libraries(tradeoff_bench PRIVATE Memoize::runtime)

add_executable(curve_baseline EXCLUDE_FROM_ALL curve_baseline.cpp)
target_link_libraries(curve_baseline PRIVATE memoize_results)

set(with_defaults ${CMAKE_COMMAND} -E env)
foreach(setting ADAPT BUDGET DISABLE STATS TRACE VERIFY)
  list(APPEND with_defaults --unset=MEMOIZE_${setting})
endforeach()
add_custom_target(bench
  COMMAND ${with_defaults} $<TARGET_FILE:runtime_bench>
  COMMAND ${with_defaults} $<TARGET_FILE:tradeoff_bench>
  USES_TERMINAL VERBATIM)
