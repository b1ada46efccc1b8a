include(cmake/Clang.cmake)
include(cmake/RewriteSource.cmake)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS marks/*.cpp analysis/*.cpp rewrite/*.cpp)
file(GLOB engine_driver_sources CONFIGURE_DEPENDS driver/Engine.cpp driver/Parse.cpp driver/Diagnostics.cpp)
add_library(memoize_engine STATIC ${engine_sources} ${engine_driver_sources})
target_include_directories(memoize_engine PUBLIC .)
target_compile_definitions(memoize_engine PUBLIC MEMOIZE_CLANG_RESOURCE_DIR="${MEMOIZE_CLANG_RESOURCE_DIR}")
target_link_libraries(memoize_engine PUBLIC memoize_clang)
