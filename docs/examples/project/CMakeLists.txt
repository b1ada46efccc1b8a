# An ordinary build, which knows nothing of memoize.
cmake_minimum_required(VERSION 3.20)
project(Book CXX)

add_library(pricing src/pricing.cpp)
add_executable(book src/main.cpp)
target_link_libraries(book PRIVATE pricing)
