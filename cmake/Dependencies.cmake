include(FetchContent)
include(${CMAKE_CURRENT_LIST_DIR}/Pins.cmake)
if(POLICY CMP0135)
  cmake_policy(SET CMP0135 NEW)
endif()

set(CENSTAU_SOURCES "" CACHE PATH "A folder from scripts/third-party, used before installed packages")
if(CENSTAU_SOURCES)
  file(GLOB censtau_given RELATIVE ${CENSTAU_SOURCES} ${CENSTAU_SOURCES}/*)
endif()

macro(censtau_find_package package version)
  if(NOT ${package} IN_LIST censtau_given)
    find_package(${package} ${version} CONFIG QUIET)
  endif()
endmacro()

# Sets `fetched` to the package's folder in CENSTAU_SOURCES, or else to the pinned release's.
function(censtau_fetch name)
  if(${name} IN_LIST censtau_given)
    set(fetched ${CENSTAU_SOURCES}/${name} PARENT_SCOPE)
    return()
  endif()
  message(STATUS "${name} is not installed; fetching ${censtau_url_${name}}")
  FetchContent_Declare(${name} URL ${censtau_url_${name}} URL_HASH SHA256=${censtau_sha256_${name}}
                       SOURCE_SUBDIR is-not-configured)
  FetchContent_MakeAvailable(${name})
  FetchContent_GetProperties(${name} SOURCE_DIR folder)
  set(fetched ${folder} PARENT_SCOPE)
endfunction()

# Uses an installed package of at least `version`, or else builds the pinned release.
macro(censtau_require package version)
  censtau_find_package(${package} ${version})
  if(NOT ${package}_FOUND)
    censtau_fetch(${package})
    add_subdirectory(${fetched} ${PROJECT_BINARY_DIR}/${package} EXCLUDE_FROM_ALL)
  endif()
endmacro()

# The same for a package's headers alone, as the target censtau_headers::PACKAGE.
function(censtau_require_headers package version target)
  censtau_find_package(${package} ${version})
  if(${package}_FOUND)
    get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
  else()
    censtau_fetch(${package})
    set(folders ${fetched}/${censtau_headers_in_${package}})
  endif()
  add_library(censtau_headers::${package} INTERFACE IMPORTED GLOBAL)
  target_include_directories(censtau_headers::${package} INTERFACE ${folders})
  set(${package}_FOUND ${${package}_FOUND} PARENT_SCOPE)
endfunction()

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

# The same, compiled from the pinned release's `files` where it is not installed.
function(censtau_require_c name header files)
  if(CENSTAU_SELF_CONTAINED)
    set(CMAKE_FIND_LIBRARY_SUFFIXES .a)
  endif()
  if(NOT ${name} IN_LIST censtau_given)
    censtau_find(${name} ${header})
  endif()
  if(NOT TARGET censtau_found::${name})
    censtau_fetch(${name})
    list(TRANSFORM files PREPEND ${fetched}/)
    add_library(censtau_${name} STATIC ${files})
    add_library(censtau_found::${name} ALIAS censtau_${name})
    target_compile_options(censtau_${name} PRIVATE -w)
    target_include_directories(censtau_${name} SYSTEM PUBLIC ${fetched})
  endif()
endfunction()

set(BENCHMARK_ENABLE_TESTING OFF CACHE BOOL "")
find_package(Threads REQUIRED)
censtau_require_headers(fmt 9 fmt::fmt-header-only)
target_compile_definitions(censtau_headers::fmt INTERFACE FMT_HEADER_ONLY)
censtau_require_headers(Eigen3 3.4 Eigen3::Eigen)
censtau_require_headers(Boost 1.74 Boost::headers)
if(NOT Boost_FOUND AND NOT "Boost" IN_LIST censtau_given)  # Boost.Math was fetched alone.
  target_compile_definitions(censtau_headers::Boost INTERFACE BOOST_MATH_STANDALONE)
endif()
censtau_require_headers(hwy 1.0.3 hwy::hwy)
censtau_require_c(utf8proc utf8proc.h utf8proc.c)

# censtau_internal: what the library's own sources are built with. No consumer needs any of it.
add_library(censtau_internal INTERFACE)
target_link_libraries(censtau_internal INTERFACE censtau_flags Threads::Threads censtau_found::utf8proc
  censtau_headers::fmt censtau_headers::Eigen3 censtau_headers::Boost censtau_headers::hwy)
if(TARGET censtau_utf8proc)
  target_compile_definitions(censtau_utf8proc PUBLIC UTF8PROC_STATIC)
elseif(WIN32 AND CENSTAU_SELF_CONTAINED)
  target_compile_definitions(censtau_found::utf8proc INTERFACE UTF8PROC_STATIC)
endif()
# Of Highway's targets only AVX-512, AVX2 and the baseline, which on ARM is NEON, are dispatched to.
# The second name keeps it from marking NEON code as needing the crypto extension.
set(targets "HWY_COMPILE_ONLY_STATIC;TOOLCHAIN_MISS_SYS_AUXV_H")
if(censtau_has_wide_vectors)
  set(targets "HWY_DISABLED_TARGETS=((HWY_AVX3-1)|HWY_SSE4|HWY_SSSE3)")
endif()
target_compile_definitions(censtau_internal INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${targets}>"
                           EIGEN_DONT_PARALLELIZE)
