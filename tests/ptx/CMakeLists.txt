# The interpreter stands in for CUDA 13's runtime on x86-64, and knows the PTX of GPUs before 9.0.
list(GET censtau_cuda_architectures -1 newest)
if(CUDAToolkit_VERSION_MAJOR LESS 13 OR NOT newest MATCHES "^(75|8[0-9])$"
   OR NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 OR CENSTAU_SANITIZE)
  add_test(NAME ptx.NeedsAnotherToolkitOrArchitecture COMMAND sh -c "exit 77")
  set_tests_properties(ptx.NeedsAnotherToolkitOrArchitecture PROPERTIES SKIP_RETURN_CODE 77)
  return()
endif()

file(GLOB interpreter CONFIGURE_DEPENDS *.cpp)
add_library(censtau_ptx OBJECT ${interpreter})
target_include_directories(censtau_ptx PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(censtau_ptx SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
target_compile_features(censtau_ptx PUBLIC cxx_std_20)
# A warp's 32 lanes are the host's vector lanes.
target_compile_options(censtau_ptx PRIVATE -march=native -mprefer-vector-width=512 -Wall -Wextra
                       -ffp-contract=off -fno-math-errno -fno-trapping-math -fno-strict-aliasing)

# These are the objects that the library holds, linked against the interpreter.
function(interpreted_program name)
  add_executable(${name} ${ARGN} $<TARGET_OBJECTS:censtau_cuda>)
  target_compile_definitions(${name} PRIVATE CENSTAU_WITH_CUDA)
  target_link_libraries(${name} PRIVATE censtau_ptx censtau_core censtau_cpu censtau_internal)
  set_target_properties(${name} PROPERTIES CUDA_RUNTIME_LIBRARY None LINKER_LANGUAGE CXX)
endfunction()

set(engine ${PROJECT_SOURCE_DIR}/core/backend/engine.cpp)
interpreted_program(censtau_ptx_tests ${engine})
target_link_libraries(censtau_ptx_tests PRIVATE censtau_test_support censtau_cuda_parity
                      GTest::gtest_main)
gtest_discover_tests(censtau_ptx_tests TEST_PREFIX ptx. DISCOVERY_TIMEOUT 60
                     PROPERTIES ENVIRONMENT CENSTAU_REQUIRE_GPU=1)
add_test(NAME ptx.reversed COMMAND censtau_ptx_tests)
set_tests_properties(ptx.reversed PROPERTIES
                     ENVIRONMENT "CENSTAU_REQUIRE_GPU=1;CENSTAU_PTX_ORDER=reversed")

add_executable(censtau_interpreter_tests interpreter_test.cu)
target_compile_options(censtau_interpreter_tests PRIVATE --no-compress --fmad=false)
target_link_libraries(censtau_interpreter_tests PRIVATE censtau_ptx GTest::gtest_main)
set_target_properties(censtau_interpreter_tests PROPERTIES
                      CUDA_STANDARD 20 CUDA_RUNTIME_LIBRARY None CUDA_ARCHITECTURES 75-virtual)
gtest_discover_tests(censtau_interpreter_tests TEST_PREFIX ptx.)

if(CENSTAU_BUILD_CLI)
  interpreted_program(censtau_on_ptx ${engine} ${PROJECT_SOURCE_DIR}/cli/main.cpp)
  target_link_libraries(censtau_on_ptx PRIVATE censtau_cli)
endif()
