# censtau_flags: how every target of the project is compiled.
add_library(censtau_flags INTERFACE)
target_include_directories(censtau_flags INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)

# Contraction into FMA would make results depend on the instruction set and the backend.
# Vectors wider than the baseline's cross only inlined calls, so the note on their ABI is moot.
set(cxx_flags -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wno-psabi
              -ffp-contract=off -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  list(APPEND cxx_flags -Wno-restrict)  # GCC 12 raises it falsely inside std::string.
endif()
if(CENSTAU_WERROR)
  list(APPEND cxx_flags -Werror)
endif()
target_compile_options(censtau_flags INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${cxx_flags}>")

if(CENSTAU_SANITIZE)
  target_compile_options(censtau_flags INTERFACE
    "$<$<COMPILE_LANGUAGE:C,CXX>:-fsanitize=${CENSTAU_SANITIZE};-fno-sanitize-recover=all>")
  target_link_options(censtau_flags INTERFACE -fsanitize=${CENSTAU_SANITIZE})
endif()
