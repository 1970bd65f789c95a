cmake_minimum_required(VERSION 3.22)
project(censtau VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Kendall's tau and its relatives for censored event times")

option(CENSTAU_BUILD_CLI "Build the censtau command" ON)
option(CENSTAU_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(CENSTAU_BUILD_BENCH "Build the benchmarks" OFF)
option(CENSTAU_WERROR "Treat compiler warnings as errors" OFF)
set(CENSTAU_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

include(cmake/Flags.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(core)
add_subdirectory(cpu)

add_library(censtau SHARED core/backend/engine.cpp)
add_library(censtau::censtau ALIAS censtau)
target_link_libraries(censtau PRIVATE censtau_core censtau_cpu censtau_internal)
target_include_directories(censtau PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(censtau PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0
                      LINK_DEPENDS ${PROJECT_SOURCE_DIR}/cmake/exports.map)
target_link_options(censtau PRIVATE
                    LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)

if(CENSTAU_BUILD_CLI)
  add_subdirectory(cli)
endif()
if(CENSTAU_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(CENSTAU_BUILD_BENCH)
  add_subdirectory(bench)
endif()
