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

# censtau_internal: what the library's own sources are built with. No consumer needs any of it.
add_library(censtau_internal INTERFACE)
target_link_libraries(censtau_internal INTERFACE
  censtau_flags Threads::Threads fmt::fmt Eigen3::Eigen
  $<IF:$<TARGET_EXISTS:hwy::hwy>,hwy::hwy,hwy>
  $<IF:$<TARGET_EXISTS:hwy::hwy_contrib>,hwy::hwy_contrib,hwy_contrib>
  $<IF:$<TARGET_EXISTS:Boost::headers>,Boost::headers,Boost::math>)
# Of Highway's x86 targets only AVX-512, AVX2 and the baseline are dispatched to.
target_compile_definitions(censtau_internal INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:HWY_DISABLED_TARGETS=((HWY_AVX3-1)|HWY_SSE4|HWY_SSSE3)>"
  EIGEN_DONT_PARALLELIZE)
