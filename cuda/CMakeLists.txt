file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.cu)
add_library(censtau_cuda OBJECT ${sources})
# With the static runtime the library loads where there is no driver.
target_link_libraries(censtau_cuda PRIVATE censtau_internal PUBLIC CUDA::cudart_static)
target_compile_definitions(censtau_cuda INTERFACE CENSTAU_WITH_CUDA)
set_target_properties(censtau_cuda PROPERTIES
  CUDA_STANDARD 20 CUDA_RUNTIME_LIBRARY Static CUDA_VISIBILITY_PRESET hidden
  CUDA_ARCHITECTURES "${censtau_cuda_architectures}")
target_compile_options(censtau_cuda PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:--fmad=false>")
if(CENSTAU_BUILD_TESTS)
  # The tests' interpreter reads the PTX in these very objects.
  target_compile_options(censtau_cuda PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:--no-compress>")
endif()

# A spill in one of our own kernels is a warning, and so an error in CI. CUB's are not ours.
set(own_kernels ${sources})
list(FILTER own_kernels INCLUDE REGEX "\\.cu$")
list(FILTER own_kernels EXCLUDE REGEX "primitives")
set(spill_check -Xptxas=--warn-on-spills,--warn-on-local-memory-usage)
if(CENSTAU_WERROR)
  list(APPEND spill_check --Werror=all-warnings)
endif()
set_source_files_properties(${own_kernels} PROPERTIES COMPILE_OPTIONS "${spill_check}")
censtau_compile_by_folder(censtau_cuda)
