# On Windows, CMake would take Microsoft's compiler, which lacks the vector types of the CPU kernels.
# This runs before project(), and takes MinGW-w64's unless the user has named a compiler.
set(censtau_mingw_advice
    "censtau needs MinGW-w64's g++ on Windows. Install MSYS2 (msys2.org), and in its shell run "
    "'pacman -S mingw-w64-ucrt-x86_64-gcc'. Then put C:\\msys64\\ucrt64\\bin on the PATH, and build "
    "again. The compilers of Rtools serve too.")
if(CMAKE_HOST_WIN32 AND CMAKE_GENERATOR MATCHES "Visual Studio")
  message(FATAL_ERROR ${censtau_mingw_advice} " Give CMake the generator Ninja, with -G Ninja.")
endif()
if(CMAKE_HOST_WIN32 AND NOT CMAKE_CXX_COMPILER AND NOT CMAKE_TOOLCHAIN_FILE AND "$ENV{CXX}" STREQUAL "")
  find_program(censtau_gcc gcc)
  find_program(censtau_gxx g++)
  if(NOT censtau_gcc OR NOT censtau_gxx)
    message(FATAL_ERROR ${censtau_mingw_advice})
  endif()
  set(CMAKE_C_COMPILER ${censtau_gcc})
  set(CMAKE_CXX_COMPILER ${censtau_gxx})
  message(STATUS "censtau: building with ${censtau_gxx}")
endif()
