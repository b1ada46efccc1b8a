# Installs the manual, the man pages and the completions. The last two come from what the commands say with --help.

set(docdir ${CMAKE_INSTALL_DATADIR}/doc/memoize)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${docdir})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${docdir} PATTERN __pycache__ EXCLUDE)

foreach(command memoize memoize-cc memoize-rewrite)
  install(FILES command/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ${command})
endforeach()

if(CMAKE_CROSSCOMPILING)
  return()
endif()
set(pages memoize memoize-cache memoize-cc memoize-report memoize-rewrite memoize-sim)
list(TRANSFORM pages REPLACE ".+" "${PROJECT_BINARY_DIR}/man/\\0.1.gz")
add_custom_command(OUTPUT ${pages} VERBATIM COMMENT "Writing the man pages"
  COMMAND ${CMAKE_COMMAND} -DBIN_DIR=$<TARGET_FILE_DIR:memoize> -DDOCS_DIR=${PROJECT_SOURCE_DIR}/docs
          -DMAN_DIR=${PROJECT_BINARY_DIR}/man -DVERSION=${PROJECT_VERSION} -P ${CMAKE_CURRENT_LIST_DIR}/ManPages.cmake
  DEPENDS memoize memoize-cc memoize-rewrite ${CMAKE_CURRENT_LIST_DIR}/ManPages.cmake
          ${PROJECT_SOURCE_DIR}/docs/marks.md ${PROJECT_SOURCE_DIR}/docs/settings.md)
add_custom_target(memoize_man_pages ALL DEPENDS ${pages})
install(FILES ${pages} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
