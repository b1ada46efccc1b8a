# The readers of the memoize command. Only they are compiled with coverage: the rest comes from the libraries.
find_package(ZLIB REQUIRED)
set(system ${MEMOIZE_LLVM_LIBRARY} ${ZLIB_LIBRARIES})
cmake_path(GET MEMOIZE_LLVM_LIBRARY PARENT_PATH llvm_folder)
list(APPEND system -Wl,-rpath,${llvm_folder})

function(memoize_fuzz_reader name runs)
  list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/tool/ OUTPUT_VARIABLE sources)
  memoize_fuzz_test(${name} ${system} SEEDS ${CMAKE_CURRENT_SOURCE_DIR}/Inputs/${name} RUNS ${runs}
    SOURCES ${CMAKE_CURRENT_SOURCE_DIR}/${name}_fuzzer.cpp ${sources} LIBRARIES memoize_support memoize_runtime)
endfunction()

memoize_fuzz_reader(trace 1000 sim/trace/Csv.cpp sim/trace/Input.cpp sim/trace/Plain.cpp sim/trace/Recorded.cpp
  sim/trace/Rows.cpp sim/trace/Trace.cpp)
memoize_fuzz_reader(statistics 2000 report/Assessment.cpp report/Statistics.cpp)
memoize_fuzz_reader(disk 30000 sim/disk/Model.cpp)
