find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS context)

# The backend's own sources, kernels and all, through the host compiler.
file(GLOB_RECURSE backend CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/cuda/*.cpp
     ${PROJECT_SOURCE_DIR}/cuda/*.cu)
set_source_files_properties(${backend} PROPERTIES LANGUAGE CXX)

add_library(censtau_emulated OBJECT ${backend} devices.cpp memory.cpp runtime.cpp scheduler.cpp
            state.cpp ${PROJECT_SOURCE_DIR}/core/backend/engine.cpp)
target_include_directories(censtau_emulated SYSTEM PUBLIC include ${CUDAToolkit_INCLUDE_DIRS})
target_compile_definitions(censtau_emulated PRIVATE CENSTAU_WITH_CUDA)
target_compile_options(censtau_emulated PRIVATE -O2 -fno-strict-aliasing -Wno-unknown-pragmas)
target_link_libraries(censtau_emulated PUBLIC censtau_internal Boost::context)
censtau_compile_by_folder(censtau_emulated)

file(GLOB tests CONFIGURE_DEPENDS *_test.cpp)
add_executable(censtau_emulated_tests ${tests})
target_compile_options(censtau_emulated_tests PRIVATE -O0)
target_link_libraries(censtau_emulated_tests PRIVATE censtau_emulated censtau_core censtau_cpu
                      censtau_test_support censtau_cuda_parity GTest::gtest_main)
censtau_compile_by_folder(censtau_emulated_tests)
gtest_discover_tests(censtau_emulated_tests TEST_PREFIX emulated. DISCOVERY_TIMEOUT 60
                     PROPERTIES ENVIRONMENT CENSTAU_REQUIRE_GPU=1)
foreach(order ascending descending)
  add_test(NAME emulated.${order} COMMAND censtau_emulated_tests --gtest_filter=CudaParity.*)
  set_tests_properties(emulated.${order} PROPERTIES
                       ENVIRONMENT "CENSTAU_REQUIRE_GPU=1;CENSTAU_EMULATOR_ORDER=${order}")
endforeach()

if(CENSTAU_BUILD_CLI)
  add_executable(censtau_on_emulator ${PROJECT_SOURCE_DIR}/cli/main.cpp)
  target_link_libraries(censtau_on_emulator PRIVATE censtau_cli censtau_emulated censtau_core
                        censtau_cpu)
endif()
