# With -DMEMOIZE_SEARCH_AGAIN=ON, forgets what earlier runs of CMake found or checked, so that packages which have been
# installed since are seen. The toolchain and whatever the user chose stay. Include it before the first search.
#
# A search makes an entry that was given with -D look like one of its own, so every run notes the choices first.

function(memoize_search_again)
  get_cmake_property(entries CACHE_VARIABLES)
  if(NOT DEFINED CACHE{MEMOIZE_CHOICES})
    set(MEMOIZE_CHOICES ${entries})
  endif()
  set(search_again ${MEMOIZE_SEARCH_AGAIN})
  set(choices)
  foreach(entry IN LISTS entries)
    get_property(help CACHE ${entry} PROPERTY HELPSTRING)
    get_property(is_edited CACHE ${entry} PROPERTY MODIFIED)
    get_property(type CACHE ${entry} PROPERTY TYPE)
    if(entry MATCHES "^CMAKE_" AND NOT entry MATCHES "^CMAKE_HAVE_")
      continue()
    elseif(entry IN_LIST MEMOIZE_CHOICES OR is_edited OR help MATCHES "specified on the command line")
      list(APPEND choices ${entry})
    elseif(search_again AND type MATCHES "^(FILEPATH|PATH|INTERNAL)$" AND NOT entry STREQUAL "MEMOIZE_CHOICES")
      unset(${entry} CACHE)
    endif()
  endforeach()
  set(MEMOIZE_CHOICES "${choices}" CACHE INTERNAL "The entries that no search made.")
  unset(MEMOIZE_SEARCH_AGAIN CACHE)
endfunction()

memoize_search_again()
