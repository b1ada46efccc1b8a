cmake_minimum_required(VERSION 3.20)
project(Collatz C)

find_package(Memoize REQUIRED)

add_library(step STATIC step.c)
add_executable(collatz main.c)
target_link_libraries(collatz step)
memoize_target(collatz)
