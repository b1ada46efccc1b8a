# Each part is left out when its packages are missing, unless MEMOIZE_REQUIRE_TESTS says that it must run.
option(MEMOIZE_REQUIRE_TESTS "Fail when a package that the tests need is missing." OFF)

function(memoize_skip_tests what)
  if(MEMOIZE_REQUIRE_TESTS)
    message(FATAL_ERROR "Cannot build ${what}")
  endif()
  message(STATUS "Leaving out ${what}")
endfunction()

# One GoogleTest binary from the sources in unit/<part>.
function(memoize_unit_test part library)
  file(GLOB sources CONFIGURE_DEPENDS unit/${part}/*.cpp)
  if(sources)
    add_executable(${part}_test ${sources})
    target_link_libraries(${part}_test PRIVATE ${library} GTest::gmock GTest::gtest_main)
    # libc++abi puts a cxxabi.h among LLVM's headers, where it hides the compiler's. GoogleTest can do without it.
    target_compile_definitions(${part}_test PRIVATE GTEST_HAS_CXXABI_H_=0)
    add_test(NAME unit.${part} COMMAND ${part}_test --gtest_brief=1)
  endif()
endfunction()

find_package(Python3 3.11 QUIET COMPONENTS Interpreter)
find_package(GTest CONFIG QUIET)
if(TARGET GTest::gmock)
  if(MEMOIZE_TOOL)
    memoize_unit_test(analysis memoize_tool)
    memoize_unit_test(driver memoize_tool)
    memoize_unit_test(sim memoize_results)
  endif()
  if(Python3_FOUND)
    add_subdirectory(unit/runtime)
  else()
    memoize_skip_tests("the runtime's tests: Python 3.11 is missing")
  endif()
else()
  memoize_skip_tests("the unit tests: GoogleTest or GoogleMock is missing")
endif()

if(MEMOIZE_TOOL AND Python3_FOUND)
  find_program(MEMOIZE_TEST_BROWSER chromium)
  if(NOT MEMOIZE_TEST_BROWSER)
    memoize_skip_tests("the tests of HTML pages: chromium was not found")
  endif()
  foreach(part report sim disk)
    add_test(NAME unit.command.${part}
      COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/unit/command/${part}_test.py $<TARGET_FILE:memoize>)
  endforeach()
endif()

if(Python3_FOUND)
  add_test(NAME unit.cmake.search_again
    COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/unit/cmake/search_again_test.py ${CMAKE_COMMAND} ${PROJECT_SOURCE_DIR})
endif()

add_subdirectory(fuzz)
if(MEMOIZE_TOOL)
  add_subdirectory(lit)
endif()

find_package(benchmark CONFIG QUIET)
if(benchmark_FOUND)
  add_subdirectory(bench)
endif()
