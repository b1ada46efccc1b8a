# Defines the targets memoize_llvm and memoize_clang, and MEMOIZE_LLVM_BINDIR and MEMOIZE_CLANG_RESOURCE_DIR.
#
# llvm-config is asked because Clang's own CMake package fails unless every tool it lists is installed.

set(MEMOIZE_LLVM_MAJOR 19)
set(advice "Run tool/dev to install them, set MEMOIZE_LLVM_CONFIG, or pass -DMEMOIZE_TOOL=OFF for the runtime alone.")

function(memoize_is_wanted_llvm result candidate)
  execute_process(COMMAND ${candidate} --version OUTPUT_VARIABLE version)
  if(NOT version MATCHES "^${MEMOIZE_LLVM_MAJOR}\\.")
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

find_program(MEMOIZE_LLVM_CONFIG NAMES llvm-config-${MEMOIZE_LLVM_MAJOR} llvm-config VALIDATOR memoize_is_wanted_llvm)
if(NOT MEMOIZE_LLVM_CONFIG)
  message(FATAL_ERROR "The commands need LLVM and Clang ${MEMOIZE_LLVM_MAJOR}. ${advice}")
endif()

foreach(name BINDIR INCLUDEDIR LIBDIR)
  string(TOLOWER ${name} flag)
  execute_process(COMMAND ${MEMOIZE_LLVM_CONFIG} --${flag} OUTPUT_VARIABLE MEMOIZE_LLVM_${name}
                  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
endforeach()
set(MEMOIZE_CLANG_RESOURCE_DIR ${MEMOIZE_LLVM_LIBDIR}/clang/${MEMOIZE_LLVM_MAJOR})

find_library(MEMOIZE_LLVM_LIBRARY LLVM PATHS ${MEMOIZE_LLVM_LIBDIR} NO_DEFAULT_PATH)
find_library(MEMOIZE_CLANG_LIBRARY clang-cpp PATHS ${MEMOIZE_LLVM_LIBDIR} NO_DEFAULT_PATH)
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
set(MEMOIZE_LLVM_BINDIR ${MEMOIZE_LLVM_BINDIR} CACHE INTERNAL "")
