# Gathers the licences of all that this build contains in PROJECT_BINARY_DIR/licenses, from where
# cmake --install, the wheel and the R package take them.
set(licenses ${PROJECT_BINARY_DIR}/licenses)
file(REMOVE_RECURSE ${licenses})
file(GLOB texts ${PROJECT_SOURCE_DIR}/licenses/*.txt)
file(COPY ${texts} DESTINATION ${licenses})
if(censtau_with_cuda)
  file(COPY ${PROJECT_SOURCE_DIR}/licenses/cuda DESTINATION ${licenses})
  # NVIDIA's agreement changes with the toolkit, so it comes from the one in use. These are its
  # places after NVIDIA's installer, Debian's package, pip and conda.
  get_filename_component(toolkit ${CUDAToolkit_BIN_DIR} DIRECTORY)
  file(GLOB agreements ${toolkit}/EULA.txt ${toolkit}/share/doc/nvidia-cuda-toolkit/copyright
       ${toolkit}/dist-info/nvidia_cuda_runtime*/licenses/License.txt
       ${toolkit}/../../nvidia_cuda_runtime*/licenses/License.txt ${toolkit}/LICENSE)
  set(CENSTAU_CUDA_LICENSE "" CACHE FILEPATH "NVIDIA's licence agreement, if it is not found")
  list(PREPEND agreements ${CENSTAU_CUDA_LICENSE})
  if(agreements)
    list(GET agreements 0 agreement)
    configure_file(${agreement} ${licenses}/cuda/CUDA-runtime-and-cuRAND.txt COPYONLY)
  else()
    message(WARNING "censtau: the CUDA toolkit's EULA.txt is not in ${toolkit}. Before you pass this "
                    "build on to others, name that file with -DCENSTAU_CUDA_LICENSE=FILE.")
  endif()
endif()
