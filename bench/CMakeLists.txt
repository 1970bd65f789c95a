censtau_require(benchmark 1.6)

add_executable(censtau_bench cases.cpp floors.cpp main.cpp
               ${PROJECT_SOURCE_DIR}/core/data/vector_sort.cpp ${PROJECT_SOURCE_DIR}/core/support/simd.cpp)
target_link_libraries(censtau_bench PRIVATE censtau_internal censtau::censtau benchmark::benchmark)
censtau_compile_by_folder(censtau_bench)
censtau_add_vector_sort_flags()
target_compile_options(censtau_bench PRIVATE -O2)
set_source_files_properties(floors.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)

add_executable(censtau_bench_dense EXCLUDE_FROM_ALL dense.cpp ${PROJECT_SOURCE_DIR}/core/backend/engine.cpp)
target_link_libraries(censtau_bench_dense PRIVATE ${censtau_parts} censtau_internal benchmark::benchmark)
