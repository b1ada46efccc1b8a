# The runtime's tests. The GoogleTest suite is built three times, each with its own build of the library.
find_package(Threads REQUIRED)
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
find_package(Eigen3 CONFIG QUIET)

set(runtime_dir ${PROJECT_SOURCE_DIR}/runtime)
set(asan_flags -fsanitize=address,undefined -fno-sanitize-recover=all)
set(tsan_flags -fsanitize=thread)

function(memoize_runtime_test name library)
  add_executable(${name}_test ${ARGN})
  target_include_directories(${name}_test PRIVATE ${runtime_dir}/src)
  target_link_libraries(${name}_test PRIVATE ${library} GTest::gmock GTest::gtest_main)
  if(allocation_test.cpp IN_LIST ARGN)
    foreach(function 8allocateEm 10reallocateEPvm 19allocateZeroedLinesEm 9mapAroundEmm)
      target_link_options(${name}_test PRIVATE LINKER:--wrap=_ZN7memoize7runtime${function})
    endforeach()
  endif()
  if(TARGET Eigen3::Eigen)
    target_link_libraries(${name}_test PRIVATE Eigen3::Eigen)
    target_compile_definitions(${name}_test PRIVATE MEMOIZE_TEST_EIGEN)
  endif()
  # The inline path exists only in optimised code.
  target_compile_options(${name}_test PRIVATE $<$<NOT:$<CONFIG:Release>>:-O1>)
  string(REPLACE _ . test_name unit.${name})
  add_test(NAME ${test_name} COMMAND ${name}_test --gtest_brief=1)
  set_tests_properties(${test_name} PROPERTIES ENVIRONMENT "MEMOIZE_DISABLE=;MEMOIZE_VERIFY=;MEMOIZE_STATS=;MEMOIZE_TRACE=;MEMOIZE_ADAPT=;MEMOIZE_BUDGET=")
endfunction()

set(table_tests allocation_test.cpp c_intercepts.c c_interface_test.cpp call_test.cpp flight_test.cpp
  stress_test.cpp table_test.cpp)
set(one_thread_tests account_test.cpp budget_test.cpp checks_test.cpp codec_test.cpp float_scope_test.cpp policy_test.cpp
  record_test.cpp settings_test.cpp store_test.cpp)
memoize_runtime_test(runtime memoize_runtime ${table_tests} ${one_thread_tests} stack_test.cpp)
set_source_files_properties(stack_test.cpp PROPERTIES COMPILE_OPTIONS -O2)

# A program in C that is linked as users link theirs.
function(memoize_scenarios name)
  add_executable(${name} scenarios.c c_intercepts.c)
  target_compile_options(${name} PRIVATE -O2 ${ARGN})
  target_link_options(${name} PRIVATE ${ARGN})
  target_link_libraries(${name} PRIVATE memoize_runtime ${CMAKE_DL_LIBS})
endfunction()
memoize_scenarios(runtime_scenarios)

function(memoize_lasting_program name library)
  add_executable(${name} lasting_program.c)
  target_link_libraries(${name} PRIVATE ${library})
endfunction()
memoize_lasting_program(lasting_program memoize_runtime)

foreach(sanitizer asan tsan)
  memoize_add_runtime(memoize_runtime_${sanitizer})
  target_compile_options(memoize_runtime_${sanitizer} PUBLIC ${${sanitizer}_flags} -O1 -g1)
  target_link_options(memoize_runtime_${sanitizer} PUBLIC ${${sanitizer}_flags})
  memoize_scenarios(runtime_scenarios_${sanitizer} ${${sanitizer}_flags})
  memoize_lasting_program(lasting_program_${sanitizer} memoize_runtime_${sanitizer})
endforeach()
memoize_runtime_test(runtime_asan memoize_runtime_asan ${table_tests} ${one_thread_tests})
# ThreadSanitizer also selects the portable tag matching, which is so tested.
memoize_runtime_test(runtime_tsan memoize_runtime_tsan ${table_tests})

add_library(runtime_plugin MODULE plugin.c c_intercepts.c)
target_link_libraries(runtime_plugin PRIVATE memoize_runtime)

add_test(NAME unit.runtime.process COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/process_test.py
  $<TARGET_FILE:runtime_plugin> $<TARGET_FILE:runtime_scenarios>
  $<TARGET_FILE:runtime_scenarios_asan> $<TARGET_FILE:runtime_scenarios_tsan>)
add_test(NAME unit.runtime.headers COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/headers_test.py
  ${runtime_dir}/include $<TARGET_FILE:memoize_runtime>)

add_test(NAME unit.runtime.isolation COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/isolation_test.py
  ${CMAKE_C_COMPILER} ${CMAKE_NM} ${runtime_dir}/include $<TARGET_FILE:memoize_runtime>)

set(lasting_programs $<TARGET_FILE:lasting_program> $<TARGET_FILE:lasting_program_asan> $<TARGET_FILE:lasting_program_tsan>)
add_test(NAME unit.runtime.persist COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/persist_test.py ${lasting_programs})
find_program(MEMOIZE_TEST_MEMCACHED memcached)
find_program(MEMOIZE_TEST_REDIS redis-server)
if(MEMOIZE_TEST_MEMCACHED AND MEMOIZE_TEST_REDIS AND MEMOIZE_MEMCACHED_INCLUDE_DIR AND MEMOIZE_REDIS_INCLUDE_DIR)
  add_test(NAME unit.runtime.shared COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/shared_test.py ${lasting_programs})
else()
  memoize_skip_tests("the tests of shared stores: memcached, redis-server or the headers of their libraries are missing")
endif()
