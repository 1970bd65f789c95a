# A project of someone else's. It finds censtau installed, or fetches it from CENSTAU_URL.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES C CXX)

if(CENSTAU_URL)
  include(FetchContent)
  FetchContent_Declare(censtau GIT_REPOSITORY ${CENSTAU_URL} GIT_TAG main)
  FetchContent_MakeAvailable(censtau)
else()
  find_package(censtau 0.1 REQUIRED)
endif()

add_executable(in_c tau.c)
set_target_properties(in_c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
add_executable(in_cpp tau.cpp)
foreach(program in_c in_cpp)
  target_link_libraries(${program} PRIVATE censtau::censtau)
  target_compile_options(${program} PRIVATE -O0 -Wall -Wextra -Wpedantic -Werror)
endforeach()
