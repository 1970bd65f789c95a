# cmake -Dname=NAME -Dfolder=FOLDER -P Unpack.cmake: puts a pinned release in FOLDER/gathered.
include(${CMAKE_CURRENT_LIST_DIR}/Pins.cmake)
file(DOWNLOAD ${censtau_url_${name}} ${folder}/release.tar.gz
     EXPECTED_HASH SHA256=${censtau_sha256_${name}} TLS_VERIFY ON)
file(ARCHIVE_EXTRACT INPUT ${folder}/release.tar.gz DESTINATION ${folder}/release)
file(GLOB unpacked ${folder}/release/*)
file(RENAME ${unpacked} ${folder}/gathered)
