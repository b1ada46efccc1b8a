# Defines the targets memoize_llvm and memoize_clang, MEMOIZE_LLVM_BINDIR, _LIBRARY and _MAJOR, and
# MEMOIZE_CLANG_RESOURCE_DIR.
#
# llvm-config is asked because Clang's own CMake package fails unless every tool it lists is installed.

set(advice "Run tool/dev to install them, set MEMOIZE_LLVM_CONFIG, or pass -DMEMOIZE_TOOL=OFF for the runtime alone.")

function(memoize_llvm_major result program)
  execute_process(COMMAND ${program} --version OUTPUT_VARIABLE version)
  string(REGEX MATCH "^(19|22)\\." major "${version}")
  set(${result} "${CMAKE_MATCH_1}" PARENT_SCOPE)
endfunction()

function(memoize_is_wanted_llvm result candidate)
  memoize_llvm_major(major ${candidate})
  if(NOT major)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

find_program(MEMOIZE_LLVM_CONFIG NAMES llvm-config-19 llvm-config-22 llvm-config VALIDATOR memoize_is_wanted_llvm
             DOC "The llvm-config of LLVM 19 or 22.")
memoize_llvm_major(MEMOIZE_LLVM_MAJOR ${MEMOIZE_LLVM_CONFIG})
if(NOT MEMOIZE_LLVM_MAJOR)
  message(FATAL_ERROR "The commands need LLVM and Clang 19 or 22. ${advice}")
endif()

foreach(name BINDIR INCLUDEDIR LIBDIR)
  string(TOLOWER ${name} flag)
  execute_process(COMMAND ${MEMOIZE_LLVM_CONFIG} --${flag} OUTPUT_VARIABLE MEMOIZE_LLVM_${name}
                  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
endforeach()
set(MEMOIZE_CLANG_RESOURCE_DIR ${MEMOIZE_LLVM_LIBDIR}/clang/${MEMOIZE_LLVM_MAJOR})

unset(MEMOIZE_LLVM_LIBRARY CACHE)
find_library(MEMOIZE_LLVM_LIBRARY LLVM PATHS ${MEMOIZE_LLVM_LIBDIR} NO_DEFAULT_PATH NO_CACHE)
find_library(MEMOIZE_CLANG_LIBRARY clang-cpp PATHS ${MEMOIZE_LLVM_LIBDIR} NO_DEFAULT_PATH NO_CACHE)
if(NOT MEMOIZE_LLVM_LIBRARY OR NOT MEMOIZE_CLANG_LIBRARY OR NOT EXISTS ${MEMOIZE_LLVM_INCLUDEDIR}/clang/AST)
  message(FATAL_ERROR "The commands need the headers and shared libraries of LLVM and Clang ${MEMOIZE_LLVM_MAJOR}. "
                      "${advice}")
endif()

add_library(memoize_llvm INTERFACE)
target_include_directories(memoize_llvm SYSTEM INTERFACE ${MEMOIZE_LLVM_INCLUDEDIR})
target_link_libraries(memoize_llvm INTERFACE ${MEMOIZE_LLVM_LIBRARY})
# GCC warns about LLVM's inline functions after inlining them, when it no longer knows that they are system code.
target_compile_options(memoize_llvm INTERFACE $<$<CXX_COMPILER_ID:GNU>:-Wno-nonnull -Wno-maybe-uninitialized>)

add_library(memoize_clang INTERFACE)
target_link_libraries(memoize_clang INTERFACE ${MEMOIZE_CLANG_LIBRARY} memoize_llvm)
foreach(name BINDIR LIBRARY MAJOR)
  set(MEMOIZE_LLVM_${name} ${MEMOIZE_LLVM_${name}} CACHE INTERNAL "")
endforeach()
