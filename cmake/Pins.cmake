# The releases that are fetched where a package is not installed: URL, SHA-256, and any folder of headers.
macro(censtau_pin name url sha256)
  set(censtau_url_${name} ${url})
  set(censtau_sha256_${name} ${sha256})
  set(censtau_headers_in_${name} ${ARGN})
endmacro()

censtau_pin(fmt https://github.com/fmtlib/fmt/archive/9.1.0.tar.gz
            5dea48d1fcddc3ec571ce2058e13910a0d4a6bab4cc09a809d8b1dd1c88ae6f2 include)
censtau_pin(Eigen3 https://gitlab.com/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.gz
            8586084f71f9bde545ee7fa6d00288b264a2b7ac3607b974e54d13e7162c1c72)
censtau_pin(hwy https://github.com/google/highway/archive/refs/tags/1.2.0.tar.gz
            7e0be78b8318e8bdbf6fa545d2ecb4c90f947df03f7aadc42c1967f019e63343)
censtau_pin(Boost https://github.com/boostorg/math/archive/refs/tags/boost-1.84.0.tar.gz
            8c98eea939158bcdc5f857a10f590aae836b7f35b55d5bb695343e1f5cc0bd93 include)
censtau_pin(utf8proc https://github.com/JuliaStrings/utf8proc/archive/v2.9.0.tar.gz
            18c1626e9fc5a2e192311e36b3010bfc698078f692888940f1fa150547abb0c1)
censtau_pin(z https://github.com/madler/zlib/releases/download/v1.3.1/zlib-1.3.1.tar.gz
            9a93b2b7dfdac77ceba5a558a580e74667dd6fede4585b91eefb60f03b72df23)
censtau_pin(CLI11 https://github.com/CLIUtils/CLI11/archive/v2.4.2.tar.gz
            f2d893a65c3b1324c50d4e682c0cdc021dd0477ae2c048544f39eed6654b699a include)
censtau_pin(nlohmann_json https://github.com/nlohmann/json/archive/v3.11.3.tar.gz
            0d8ef5af7f9794e3263480193c491549b2ba6cc74bb018906202ada498a79406 include)
censtau_pin(GTest https://github.com/google/googletest/archive/refs/tags/v1.14.0.tar.gz
            8ad598c73ad796e0d8280b082cebd82a630d73e73cd3c70057938a6501bba5d7)
censtau_pin(benchmark https://github.com/google/benchmark/archive/v1.9.5.tar.gz
            9631341c82bac4a288bef951f8b26b41f69021794184ece969f8473977eaa340)
