censtau_require(CLI11 2.1 https://github.com/CLIUtils/CLI11/archive/refs/tags/v2.4.2.tar.gz)
censtau_require(nlohmann_json 3.10
                https://github.com/nlohmann/json/releases/download/v3.11.3/json.tar.xz)

find_package(ZLIB REQUIRED)
find_package(Iconv REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main.cpp$")
add_library(censtau_cli STATIC ${sources})
target_link_libraries(censtau_cli PUBLIC censtau_flags fmt::fmt Threads::Threads ZLIB::ZLIB Iconv::Iconv
                                  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
censtau_compile_by_folder(censtau_cli)
target_compile_options(censtau_cli PRIVATE -O2)
# Slow to optimise, and never where the time goes.
set_source_files_properties(parser.cpp output/json.cpp PROPERTIES COMPILE_OPTIONS -O0)

add_executable(censtau_command main.cpp)
target_link_libraries(censtau_command PRIVATE censtau_cli censtau::censtau)
set_target_properties(censtau_command PROPERTIES OUTPUT_NAME censtau)
