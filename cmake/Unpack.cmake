# cmake -Dname=NAME -Dfolder=FOLDER -P Unpack.cmake: puts a pinned release in FOLDER/gathered.
include(${CMAKE_CURRENT_LIST_DIR}/Pins.cmake)
if(censtau_sha256_${name})
  set(hash EXPECTED_HASH SHA256=${censtau_sha256_${name}})
endif()
file(DOWNLOAD ${censtau_url_${name}} ${folder}/release.tar.gz ${hash} TLS_VERIFY ON)
file(ARCHIVE_EXTRACT INPUT ${folder}/release.tar.gz DESTINATION ${folder}/release)
file(GLOB unpacked ${folder}/release/*)
file(RENAME ${unpacked} ${folder}/gathered)
