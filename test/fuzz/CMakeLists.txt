# memoize_fuzz_test(NAME SEEDS DIR RUNS N SOURCES FILE... LIBRARIES TARGET...)
#
# A brief, seeded run of libFuzzer. Clang compiles the SOURCES with coverage and sanitizers, whatever compiles the rest.
# The first is the target, which the project's compiler checks too. For a long run, give build/test/fuzz/NAME a corpus.
find_program(MEMOIZE_FUZZ_COMPILER NAMES clang++-19 clang++)
function(memoize_fuzz_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "SEEDS;RUNS" "SOURCES;LIBRARIES")
  if(NOT MEMOIZE_FUZZ_COMPILER)
    memoize_skip_tests("the fuzz test ${name}: clang++ was not found")
    return()
  endif()
  list(GET arg_SOURCES 0 entry)
  add_library(${name}_fuzz_entry OBJECT ${entry})
  target_link_libraries(${name}_fuzz_entry PRIVATE ${arg_LIBRARIES})
  target_include_directories(${name}_fuzz_entry PRIVATE ${PROJECT_SOURCE_DIR}/runtime/src)
  set(folder ${PROJECT_BINARY_DIR}/test/fuzz)
  file(MAKE_DIRECTORY ${folder}/${name}.objects)
  set(flags -std=c++20 -O1 -g1 -w -fsanitize=fuzzer,address,undefined -fno-sanitize=vptr -fno-sanitize-recover=all)
  foreach(source IN LISTS arg_SOURCES)
    cmake_path(GET source STEM stem)
    set(object ${folder}/${name}.objects/${stem}.o)
    add_custom_command(OUTPUT ${object} DEPENDS ${source} DEPFILE ${object}.d COMMAND_EXPAND_LISTS VERBATIM
      COMMAND ${MEMOIZE_FUZZ_COMPILER} ${flags} -MD -MF ${object}.d -c ${source} -o ${object}
              "-I$<JOIN:$<TARGET_PROPERTY:${name}_fuzz_entry,INCLUDE_DIRECTORIES>,;-I>")
    list(APPEND objects ${object})
  endforeach()
  set(libraries ${arg_LIBRARIES})
  list(TRANSFORM libraries REPLACE ".+" "$<TARGET_FILE:\\0>")
  add_custom_command(OUTPUT ${folder}/${name} DEPENDS ${objects} ${arg_LIBRARIES} VERBATIM
    COMMAND ${MEMOIZE_FUZZ_COMPILER} ${flags} ${objects} ${libraries} ${arg_UNPARSED_ARGUMENTS} -o ${folder}/${name})
  add_custom_target(${name}_fuzzer ALL DEPENDS ${folder}/${name})
  add_test(NAME fuzz.${name} WORKING_DIRECTORY ${folder} COMMAND sh -c
    "rm -rf $0.corpus && mkdir $0.corpus && ./$0 -seed=1 -runs=$1 -malloc_limit_mb=64 -timeout=60 $0.corpus \"$2\""
    ${name} ${arg_RUNS} ${arg_SEEDS})
endfunction()

set(readers store/block.cpp store/compression.cpp store/file.cpp store/segment.cpp store/sparse.cpp)
list(TRANSFORM readers PREPEND ${PROJECT_SOURCE_DIR}/runtime/src/)
memoize_fuzz_test(segment SEEDS ${PROJECT_SOURCE_DIR}/test/unit/runtime/Inputs/version-1 RUNS 20000
  SOURCES ${CMAKE_CURRENT_SOURCE_DIR}/segment_fuzzer.cpp ${readers} LIBRARIES memoize_runtime)

if(NOT MEMOIZE_TOOL)
  return()
endif()

# The readers of the commands. Only they are compiled with coverage: the rest comes from the libraries.
find_package(ZLIB REQUIRED)
set(system ${MEMOIZE_LLVM_LIBRARY} ${ZLIB_LIBRARIES})
cmake_path(GET MEMOIZE_LLVM_LIBRARY PARENT_PATH llvm_folder)
list(APPEND system -Wl,-rpath,${llvm_folder})

function(memoize_fuzz_reader name runs)
  list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/tool/ OUTPUT_VARIABLE sources)
  memoize_fuzz_test(${name} ${system} SEEDS ${CMAKE_CURRENT_SOURCE_DIR}/Inputs/${name} RUNS ${runs}
    SOURCES ${CMAKE_CURRENT_SOURCE_DIR}/${name}_fuzzer.cpp ${sources} LIBRARIES memoize_support memoize_runtime)
endfunction()

memoize_fuzz_reader(clauses 50000 marks/Clause.cpp)
memoize_fuzz_reader(trace 1000 sim/trace/Csv.cpp sim/trace/Input.cpp sim/trace/Plain.cpp sim/trace/Recorded.cpp
  sim/trace/Rows.cpp sim/trace/Trace.cpp)
memoize_fuzz_reader(statistics 2000 report/Assessment.cpp report/Statistics.cpp)
memoize_fuzz_reader(disk 30000 sim/disk/Model.cpp)
