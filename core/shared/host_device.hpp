// The headers of this folder hold the arithmetic that both backends run. On the GPU a value is one
// replicate's; on the CPU it may be a SIMD vector with one replicate a lane.
#pragma once

// Always inlined, so that the code takes the instruction set of the function that calls it.
#ifdef __CUDACC__
#define CENSTAU_SHARED __host__ __device__ __forceinline__
#else
#define CENSTAU_SHARED inline __attribute__((always_inline))
#endif
