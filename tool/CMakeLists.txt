include(cmake/Clang.cmake)
include(cmake/RewriteSource.cmake)
include(cmake/RuntimeWords.cmake)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp)
add_library(memoize_support STATIC ${sources})
target_include_directories(memoize_support PUBLIC .)
target_link_libraries(memoize_support PUBLIC memoize_llvm)
set_source_files_properties(support/CommandLine.cpp PROPERTIES COMPILE_DEFINITIONS MEMOIZE_VERSION="${PROJECT_VERSION}")

find_package(ZLIB REQUIRED)

# These need no Clang. They read the runtime's files with the runtime's own code.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS report/*.cpp sim/*.cpp)
add_library(memoize_results STATIC ${sources})
target_include_directories(memoize_results PUBLIC ${PROJECT_SOURCE_DIR}/runtime/src)
target_link_libraries(memoize_results PUBLIC memoize_support memoize_runtime PRIVATE ZLIB::ZLIB)
add_executable(memoize command/Main.cpp)
target_link_libraries(memoize PRIVATE memoize_results)
set_target_properties(memoize PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS marks/*.cpp plan/*.cpp analysis/*.cpp rewrite/*.cpp diagnostics/*.cpp
     driver/*.cpp)
list(FILTER sources EXCLUDE REGEX "/Main\\.cpp$")
add_library(memoize_tool STATIC ${sources})
target_link_libraries(memoize_tool PUBLIC memoize_support memoize_clang PRIVATE memoize_results)
target_compile_definitions(memoize_tool PUBLIC MEMOIZE_CLANG_RESOURCE_DIR="${MEMOIZE_CLANG_RESOURCE_DIR}")
memoize_write_runtime_words(${CMAKE_CURRENT_BINARY_DIR}/generated)
set_source_files_properties(analysis/forms/Outlines.cpp rewrite/Rewrite.cpp
                            PROPERTIES INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}/generated)

# The build tree has the layout of an installation, so the commands find their files in one way.
set(private_dir ${PROJECT_BINARY_DIR}/lib/memoize)
file(MAKE_DIRECTORY ${private_dir})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/runtime/include ${private_dir}/include SYMBOLIC)
file(RELATIVE_PATH libdir_from_bindir ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})

add_library(memoize_overlay MODULE driver/process/OverlayLibrary.c)
set_target_properties(memoize_overlay PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${private_dir} C_STANDARD 11)
# It is loaded into compilers, which have no sanitizer runtime.
target_compile_options(memoize_overlay PRIVATE -fno-sanitize=all)
target_link_options(memoize_overlay PRIVATE -fno-sanitize=all)

set_property(SOURCE driver/Installation.cpp PROPERTY COMPILE_DEFINITIONS
  MEMOIZE_INSTALLED_LIBDIR_FROM_BINDIR="${libdir_from_bindir}"
  MEMOIZE_OVERLAY_LIBRARY="$<TARGET_FILE_NAME:memoize_overlay>")

add_executable(memoize-rewrite driver/rewriter/Main.cpp)
add_executable(memoize-cc driver/launcher/Main.cpp)
foreach(command memoize-rewrite memoize-cc)
  target_link_libraries(${command} PRIVATE memoize_tool)
  add_dependencies(${command} memoize_runtime memoize_overlay)
  set_target_properties(${command} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endforeach()

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME tools)
install(TARGETS memoize memoize-rewrite memoize-cc)
install(TARGETS memoize_overlay DESTINATION ${CMAKE_INSTALL_LIBDIR}/memoize)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/runtime/include DESTINATION ${CMAKE_INSTALL_LIBDIR}/memoize)
include(cmake/Manual.cmake)
