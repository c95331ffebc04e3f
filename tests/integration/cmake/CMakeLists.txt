# A user's project, which gets Nashveil from a git URL if it is given one, and else finds it installed.

cmake_minimum_required(VERSION 3.16)
project(controller C)

if(NASHVEIL_URL)
  include(FetchContent)
  FetchContent_Declare(nashveil GIT_REPOSITORY "${NASHVEIL_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(nashveil)
else()
  find_package(nashveil 0.1 REQUIRED)
endif()

file(GLOB sources *.c)
add_executable(controller ${sources})
target_compile_options(controller PRIVATE -Wall -Wextra -Werror)
target_link_libraries(controller PRIVATE nashveil::nashveil)
