# Sets censtau_with_cuda and censtau_cuda_architectures.
set(CENSTAU_CUDA AUTO CACHE STRING "Build the CUDA backend: ON, OFF, or AUTO where nvcc is found")
set(CENSTAU_CUDA_ARCHITECTURES all CACHE STRING
    "'all' from 7.5 up, 'present' for this machine's GPUs, or a list as for CMAKE_CUDA_ARCHITECTURES")

set(censtau_with_cuda OFF)
if(CENSTAU_CUDA)
  find_package(CUDAToolkit 12 QUIET)
  if(CUDAToolkit_FOUND)
    set(censtau_with_cuda ON)
  elseif(NOT CENSTAU_CUDA STREQUAL AUTO)
    message(FATAL_ERROR "CENSTAU_CUDA is ${CENSTAU_CUDA}, but there is no CUDA toolkit 12 or later")
  endif()
endif()
if(NOT censtau_with_cuda)
  message(STATUS "censtau: building for the CPU only")
  return()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/CudaArchitectures.cmake)
censtau_choose_architectures(censtau_cuda_architectures "${CENSTAU_CUDA_ARCHITECTURES}"
                             ${CUDAToolkit_NVCC_EXECUTABLE})
if(NOT DEFINED CMAKE_CUDA_COMPILER)
  set(CMAKE_CUDA_COMPILER ${CUDAToolkit_NVCC_EXECUTABLE})
endif()
if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES)
  set(CMAKE_CUDA_ARCHITECTURES 75)  # For CMake's own check of the compiler.
endif()
enable_language(CUDA)
if(NOT CMAKE_CUDA20_STANDARD_COMPILE_OPTION)  # CMake knows it only from 3.25.2.
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
endif()
message(STATUS "censtau: building with CUDA ${CUDAToolkit_VERSION} for ${censtau_cuda_architectures}")
