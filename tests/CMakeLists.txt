censtau_require(GTest 1.11 https://github.com/google/googletest/archive/refs/tags/v1.14.0.tar.gz)

# The reference definitions see none of the project's headers but their own.
file(GLOB reference CONFIGURE_DEPENDS reference/*.cpp)
add_library(censtau_reference STATIC ${reference})

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp unit/*.cpp parity/*.cpp statistical/*.cpp)
add_executable(censtau_tests ${sources} ${PROJECT_SOURCE_DIR}/core/backend/engine.cpp)
target_link_libraries(censtau_tests PRIVATE censtau_core censtau_cpu censtau_internal
                                            censtau_reference GTest::gtest_main)
# The tests' own code takes longer to optimise than to run.
target_compile_options(censtau_tests PRIVATE -O0)
target_precompile_headers(censtau_tests PRIVATE <gtest/gtest.h> <algorithm> <cmath> <functional>
                          <random> <span> <variant>)

include(GoogleTest)
gtest_discover_tests(censtau_tests DISCOVERY_TIMEOUT 60)
