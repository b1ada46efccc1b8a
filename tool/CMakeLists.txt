include(cmake/Clang.cmake)
include(cmake/RewriteSource.cmake)
include(cmake/RuntimeWords.cmake)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS marks/*.cpp analysis/*.cpp rewrite/*.cpp)
add_library(memoize_engine STATIC ${engine_sources} driver/Engine.cpp driver/Parse.cpp driver/Diagnostics.cpp)
memoize_write_runtime_words(${CMAKE_CURRENT_BINARY_DIR}/generated/RuntimeWords.inc)
target_include_directories(memoize_engine PUBLIC .)
set_source_files_properties(rewrite/Rewrite.cpp PROPERTIES INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_compile_definitions(memoize_engine PUBLIC MEMOIZE_CLANG_RESOURCE_DIR="${MEMOIZE_CLANG_RESOURCE_DIR}")
target_link_libraries(memoize_engine PUBLIC memoize_clang)

# The build tree has the layout of an installation, so the commands find their files in one way.
set(private_dir ${PROJECT_BINARY_DIR}/lib/memoize)
file(MAKE_DIRECTORY ${private_dir})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/runtime/include ${private_dir}/include SYMBOLIC)
file(RELATIVE_PATH libdir_from_bindir ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})

add_library(memoize_overlay MODULE driver/launcher/OverlayLibrary.c)
set_target_properties(memoize_overlay PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${private_dir} C_STANDARD 11)
# It is loaded into compilers, which have no sanitizer runtime.
target_compile_options(memoize_overlay PRIVATE -fno-sanitize=all)
target_link_options(memoize_overlay PRIVATE -fno-sanitize=all)

add_library(memoize_driver STATIC
  driver/CompilerCommand.cpp
  driver/Database.cpp
  driver/Files.cpp
  driver/Frontend.cpp
  driver/Installation.cpp
  driver/Options.cpp
  driver/Translator.cpp
  driver/launcher/Depfile.cpp
  driver/launcher/Launcher.cpp
  driver/launcher/Overlay.cpp
  driver/launcher/Probe.cpp
  driver/launcher/Process.cpp
  driver/rewriter/Diff.cpp
  driver/rewriter/Merge.cpp
  driver/rewriter/Mirror.cpp
  driver/rewriter/Program.cpp
  driver/rewriter/Rewriter.cpp
  driver/rewriter/Verdicts.cpp)
target_link_libraries(memoize_driver PUBLIC memoize_engine)
target_compile_definitions(memoize_driver PRIVATE
  MEMOIZE_VERSION="${PROJECT_VERSION}"
  MEMOIZE_INSTALLED_LIBDIR_FROM_BINDIR="${libdir_from_bindir}"
  MEMOIZE_OVERLAY_LIBRARY="$<TARGET_FILE_NAME:memoize_overlay>")

add_executable(memoize-rewrite driver/rewriter/Main.cpp)
add_executable(memoize-cc driver/launcher/Main.cpp)
foreach(command memoize-rewrite memoize-cc)
  target_link_libraries(${command} PRIVATE memoize_driver)
  add_dependencies(${command} memoize_runtime memoize_overlay)
  set_target_properties(${command} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endforeach()

install(TARGETS memoize-rewrite memoize-cc)
install(TARGETS memoize_overlay DESTINATION ${CMAKE_INSTALL_LIBDIR}/memoize)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/runtime/include DESTINATION ${CMAKE_INSTALL_LIBDIR}/memoize)
