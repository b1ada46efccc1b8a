# memoize_rewrite_source(<out-var> <source> [compiler flags...])
#
# Adds a rule that runs the built memoize-rewrite on <source>, and sets <out-var> to the file that it writes.
# That file is in the binary directory: a target that uses it names <source>'s directory to find quoted includes.
function(memoize_rewrite_source out_var source)
  cmake_path(ABSOLUTE_PATH source NORMALIZE)
  cmake_path(GET source FILENAME name)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/rewritten)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/rewritten/${name})
  add_custom_command(
    OUTPUT ${output}
    COMMAND memoize-rewrite ${source} -- ${ARGN} > ${output}
    DEPENDS memoize-rewrite ${source}
    COMMENT "Rewriting ${name}"
    VERBATIM)
  set(${out_var} ${output} PARENT_SCOPE)
endfunction()
