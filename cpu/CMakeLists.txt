file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(censtau_cpu OBJECT ${sources})
target_link_libraries(censtau_cpu PRIVATE censtau_internal)
censtau_compile_by_folder(censtau_cpu)
