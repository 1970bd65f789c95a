censtau_require(benchmark 1.6 https://github.com/google/benchmark/archive/refs/tags/v1.8.3.tar.gz)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(censtau_bench ${sources})
target_link_libraries(censtau_bench PRIVATE censtau_flags censtau::censtau benchmark::benchmark)
censtau_compile_by_folder(censtau_bench)
