# cmake -DSOURCE_DIR=... -DBUILD_DIR=... -P LintDatabase.cmake
#
# Writes BUILD_DIR/lint/compile_commands.json with one entry for each source that is not generated. clang-tidy checks a
# file once for each of its entries, and the runtime is built again for each sanitizer.
cmake_minimum_required(VERSION 3.25)

file(READ ${BUILD_DIR}/compile_commands.json database)
string(JSON count LENGTH "${database}")
set(kept "[]")
set(files "")
foreach(number RANGE 1 ${count})
  math(EXPR index "${number} - 1")
  string(JSON entry GET "${database}" ${index})
  string(JSON file GET "${entry}" file)
  cmake_path(IS_PREFIX SOURCE_DIR "${file}" is_ours)
  cmake_path(IS_PREFIX BUILD_DIR "${file}" is_generated)
  if(is_ours AND NOT is_generated AND NOT file IN_LIST files)
    list(APPEND files "${file}")
    string(JSON kept SET "${kept}" ${count} "${entry}")
  endif()
endforeach()
string(REPLACE " -Wa,-mbranches-within-32B-boundaries" "" kept "${kept}")  # Only GNU as knows it.
file(WRITE ${BUILD_DIR}/lint/compile_commands.json "${kept}")
