censtau_require(GTest 1.11)
include(GoogleTest)

# The reference definitions see none of the project's headers but their own.
file(GLOB reference CONFIGURE_DEPENDS reference/*.cpp)
add_library(censtau_reference STATIC ${reference})

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(censtau_test_support OBJECT ${support})
target_link_libraries(censtau_test_support PUBLIC censtau_internal censtau_reference GTest::gtest)
# The tests' own code takes longer to optimise than to run.
target_compile_options(censtau_test_support PUBLIC -O0)

file(GLOB sources CONFIGURE_DEPENDS core/*.cpp unit/*.cpp parity/*.cpp statistical/*.cpp)
add_executable(censtau_tests ${sources} ${PROJECT_SOURCE_DIR}/core/backend/engine.cpp)
target_link_libraries(censtau_tests PRIVATE ${censtau_parts} censtau_test_support GTest::gtest_main)
censtau_compile_by_folder(censtau_tests)
gtest_discover_tests(censtau_tests DISCOVERY_TIMEOUT 60)

# scripts/cross compares what this prints on each platform.
add_executable(censtau_replicates EXCLUDE_FROM_ALL portability/replicates.cpp)
target_link_libraries(censtau_replicates PRIVATE censtau::censtau censtau_flags)
target_compile_options(censtau_replicates PRIVATE -O0)

if(censtau_with_cuda)
  file(GLOB cuda_parity CONFIGURE_DEPENDS parity/cuda/*.cpp)
  add_library(censtau_cuda_parity OBJECT ${cuda_parity})
  target_link_libraries(censtau_cuda_parity PRIVATE censtau_test_support)
  censtau_compile_by_folder(censtau_cuda_parity)
  target_link_libraries(censtau_tests PRIVATE censtau_cuda_parity)
  add_subdirectory(emulator)
  add_subdirectory(ptx)
else()
  # Skipped, unless a GPU is required.
  add_test(NAME CudaParity.NeedsTheCudaToolkit COMMAND sh -c "test -z \"$CENSTAU_REQUIRE_GPU\" && exit 77")
  set_tests_properties(CudaParity.NeedsTheCudaToolkit PROPERTIES SKIP_RETURN_CODE 77)
endif()
