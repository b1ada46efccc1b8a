cmake_minimum_required(VERSION 3.25)
project(Collatz C)

set(MEMOIZE_URL "" CACHE STRING "The git URL of memoize, such as file:///home/me/memoize")
include(FetchContent)
FetchContent_Declare(Memoize GIT_REPOSITORY ${MEMOIZE_URL} GIT_TAG main)
FetchContent_MakeAvailable(Memoize)

add_executable(collatz ../package/main.c ../package/step.c)
memoize_target(collatz)
