# For FetchContent and add_subdirectory: builds the archive with Cargo, as nashveil::nashveil.

cmake_minimum_required(VERSION 3.16)
project(nashveil NONE)

set(NASHVEIL_TARGET "" CACHE STRING "The Rust target, such as thumbv7em-none-eabihf; the host's if empty")
set(triple "${NASHVEIL_TARGET}")
if(NOT triple)
  if(CMAKE_CROSSCOMPILING)
    message(FATAL_ERROR "Set NASHVEIL_TARGET to the board's Rust target, such as thumbv7em-none-eabihf")
  endif()
  execute_process(COMMAND rustc -vV OUTPUT_VARIABLE about)
  if(NOT about MATCHES "host: ([^\n]+)")
    message(FATAL_ERROR "Nashveil is built with Rust, and rustc is not on the PATH")
  endif()
  set(triple "${CMAKE_MATCH_1}")
endif()

set(folder "${CMAKE_CURRENT_BINARY_DIR}/${triple}")
add_custom_target(nashveil_archive ALL
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS NASHVEIL_NO_INSTALL=1
          "CARGO_TARGET_DIR=${CMAKE_CURRENT_BINARY_DIR}/cargo"
          "${CMAKE_CURRENT_SOURCE_DIR}/scripts/dist" "${triple}" "${folder}"
  BYPRODUCTS "${folder}/lib/libnashveil.a"
  VERBATIM)

add_library(nashveil::nashveil STATIC IMPORTED GLOBAL)
set_target_properties(nashveil::nashveil PROPERTIES
  IMPORTED_LOCATION "${folder}/lib/libnashveil.a"
  INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_SOURCE_DIR}/include")
add_dependencies(nashveil::nashveil nashveil_archive)
