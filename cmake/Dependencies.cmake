include(FetchContent)
if(POLICY CMP0135)
  cmake_policy(SET CMP0135 NEW)
endif()

# Uses an installed package of at least `version`, or else fetches the pinned release.
macro(censtau_require package version url)
  find_package(${package} ${version} CONFIG QUIET)
  if(NOT ${package}_FOUND)
    message(STATUS "${package} ${version} is not installed; fetching ${url}")
    FetchContent_Declare(${package} URL ${url})
    FetchContent_GetProperties(${package})
    string(TOLOWER ${package} fetched)
    if(NOT ${fetched}_POPULATED)
      FetchContent_Populate(${package})
      add_subdirectory(${${fetched}_SOURCE_DIR} ${${fetched}_BINARY_DIR} EXCLUDE_FROM_ALL)
    endif()
  endif()
endmacro()

set(BUILD_TESTING OFF)
set(HWY_ENABLE_TESTS OFF CACHE BOOL "")
set(HWY_ENABLE_EXAMPLES OFF CACHE BOOL "")
set(BENCHMARK_ENABLE_TESTING OFF CACHE BOOL "")
set(BOOST_MATH_STANDALONE ON CACHE BOOL "")

find_package(Threads REQUIRED)
censtau_require(fmt 9 https://github.com/fmtlib/fmt/archive/refs/tags/9.1.0.tar.gz)
censtau_require(Eigen3 3.4 https://gitlab.com/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.gz)
censtau_require(hwy 1.0.3 https://github.com/google/highway/archive/refs/tags/1.0.7.tar.gz)
censtau_require(Boost 1.74 https://github.com/boostorg/math/archive/refs/tags/boost-1.84.0.tar.gz)

# Finds a C library that has no CMake package, as the target censtau_found::NAME.
function(censtau_find name header)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${name})
  find_library(${name}_LIBRARY ${name})
  if(${name}_INCLUDE_DIR AND ${name}_LIBRARY)
    add_library(censtau_found::${name} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(censtau_found::${name} PROPERTIES IMPORTED_LOCATION ${${name}_LIBRARY}
                          INTERFACE_INCLUDE_DIRECTORIES ${${name}_INCLUDE_DIR})
  endif()
endfunction()

censtau_find(utf8proc utf8proc.h)
if(NOT TARGET censtau_found::utf8proc)
  set(UTF8PROC_INSTALL OFF CACHE BOOL "")
  censtau_require(utf8proc 2.8 https://github.com/JuliaStrings/utf8proc/archive/refs/tags/v2.9.0.tar.gz)
  set(censtau_utf8proc $<IF:$<TARGET_EXISTS:utf8proc::utf8proc>,utf8proc::utf8proc,utf8proc>)
else()
  set(censtau_utf8proc censtau_found::utf8proc)
endif()

# censtau_internal: what the library's own sources are built with. No consumer needs any of it.
add_library(censtau_internal INTERFACE)
target_link_libraries(censtau_internal INTERFACE
  censtau_flags Threads::Threads fmt::fmt Eigen3::Eigen ${censtau_utf8proc}
  $<IF:$<TARGET_EXISTS:hwy::hwy>,hwy::hwy,hwy>
  $<IF:$<TARGET_EXISTS:hwy::hwy_contrib>,hwy::hwy_contrib,hwy_contrib>
  $<IF:$<TARGET_EXISTS:Boost::headers>,Boost::headers,Boost::math>)
# Of Highway's x86 targets only AVX-512, AVX2 and the baseline are dispatched to.
target_compile_definitions(censtau_internal INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:HWY_DISABLED_TARGETS=((HWY_AVX3-1)|HWY_SSE4|HWY_SSSE3)>"
  EIGEN_DONT_PARALLELIZE)
