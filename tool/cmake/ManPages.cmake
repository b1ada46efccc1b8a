# cmake -DBIN_DIR=... -DDOCS_DIR=... -DMAN_DIR=... -DVERSION=... -P ManPages.cmake
#
# Writes a man page for each command from its --help, and from the manual's tables of clauses and variables. The texts
# have semicolons and brackets, so they are always quoted and never made lists.
cmake_minimum_required(VERSION 3.25)

function(escape_roff variable)
  string(REPLACE "\\" "\\e" text "${${variable}}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REGEX REPLACE "\n([.'])" "\n\\\\&\\1" text "${text}")
  set(${variable} "${text}" PARENT_SCOPE)
endfunction()

# The rows of the table with this first heading, as tagged paragraphs.
function(table_as_roff result page heading)
  file(READ ${DOCS_DIR}/${page} text)
  if(NOT text MATCHES "\n\\| ${heading} [^\n]*\n\\|---[^\n]*((\n\\|[^\n]*)+)")
    message(FATAL_ERROR "${page} has no table headed '${heading}'")
  endif()
  string(REGEX REPLACE "\\[([^][]*)\\]\\([a-z]+\\.md[^)]*\\)" "\\1" text "${CMAKE_MATCH_1}")
  escape_roff(text)
  string(REGEX REPLACE "`([^`]*)`" "\\\\fB\\1\\\\fR" text "${text}")
  string(REGEX REPLACE "\n\\| ([^|]*) \\| ([^\n]*) \\|" "\n.TP\n\\1\n\\2" text "${text}")
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

# write_page(NAME PURPOSE SECTIONS COMMAND...)
function(write_page name purpose sections)
  execute_process(COMMAND ${BIN_DIR}/${ARGN} --help OUTPUT_VARIABLE help COMMAND_ERROR_IS_FATAL ANY)
  escape_roff(help)
  if(NOT help MATCHES "^OVERVIEW: (.*)\n\nUSAGE: ([^\n]*)\n\nOPTIONS:(\n.*)\n$")
    message(FATAL_ERROR "the help of ${name} has an unknown form")
  endif()
  set(overview "${CMAKE_MATCH_1}")
  set(usage "${CMAKE_MATCH_2}")
  string(REGEX REPLACE "\n  (\\\\[^ \n]+) ([A-Z,]+)[ \n]+" "\n.TP\n.BI \\1 \" \\2\"\n" options "${CMAKE_MATCH_3}")
  string(REGEX REPLACE "\n  (\\\\[^ \n]+)[ \n]+" "\n.TP\n.B \\1\n" options "${options}")
  string(REGEX REPLACE "\n  ([a-z]+) +" "\n.TP\n.B \\1\n" overview "${overview}")
  string(REPLACE "\nExit status: " "\n.SH EXIT STATUS\n" overview "${overview}")
  set(others memoize memoize-cc memoize-rewrite memoize-report memoize-sim memoize-cache)
  list(REMOVE_ITEM others ${name})
  list(JOIN others " (1),\n.BR " others)
  string(TOUPPER ${name} title)
  file(WRITE ${MAN_DIR}/${name}.1 ".TH ${title} 1 \"\" \"memoize ${VERSION}\"
.SH NAME
${name} \\- ${purpose}
.SH SYNOPSIS
${usage}
.SH DESCRIPTION
${overview}
.SH OPTIONS${options}${sections}
.SH SEE ALSO
.BR ${others} (1)
.PP
The manual is in \\fIshare/doc/memoize\\fR of the installation.
")
  file(ARCHIVE_CREATE OUTPUT ${MAN_DIR}/${name}.1.gz PATHS ${MAN_DIR}/${name}.1 FORMAT raw COMPRESSION GZip
       COMPRESSION_LEVEL 9)
endfunction()

table_as_roff(clauses marks.md clause)
table_as_roff(variables settings.md variable)
set(language "
.SH MARKS
Write \\fB[[memoize]]\\fR or \\fB#pragma memoize\\fR before a function. Either may have these clauses:${clauses}
.SH ENVIRONMENT
A memoized program reads these variables as it starts:${variables}")

write_page(memoize "work with what memoized programs leave behind" "${language}" memoize)
write_page(memoize-cc "compile C and C++ with the marked functions memoized" "${language}" memoize-cc)
write_page(memoize-rewrite "check and rewrite the marked functions of C and C++ sources" "" memoize-rewrite)
write_page(memoize-report "say what each memoized function saved" "" memoize report)
write_page(memoize-sim "replay a trace with other capacities and policies" "" memoize sim)
write_page(memoize-cache "manage saved results" "" memoize cache)
