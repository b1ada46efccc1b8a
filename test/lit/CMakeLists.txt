find_program(MEMOIZE_LIT NAMES lit.py lit NAMES_PER_DIR HINTS ${MEMOIZE_LLVM_BINDIR}/../build/utils/lit ${MEMOIZE_LLVM_BINDIR})
find_program(MEMOIZE_FILECHECK FileCheck PATHS ${MEMOIZE_LLVM_BINDIR} NO_DEFAULT_PATH)
find_program(MEMOIZE_TEST_CLANG clang PATHS ${MEMOIZE_LLVM_BINDIR} NO_DEFAULT_PATH)
find_program(MEMOIZE_TEST_GCC gcc)
find_program(MEMOIZE_TEST_GXX g++)

foreach(tool Python3_EXECUTABLE MEMOIZE_LIT MEMOIZE_FILECHECK MEMOIZE_TEST_CLANG MEMOIZE_TEST_GCC MEMOIZE_TEST_GXX)
  if(NOT ${tool})
    memoize_skip_tests("the lit tests: ${tool} was not found")
    return()
  endif()
endforeach()

configure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)
add_test(NAME lit COMMAND Python3::Interpreter ${MEMOIZE_LIT} --succinct --verbose --no-progress-bar
                          ${CMAKE_CURRENT_BINARY_DIR})
set_tests_properties(lit PROPERTIES TIMEOUT 3600)
