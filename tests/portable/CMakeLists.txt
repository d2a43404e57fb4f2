# Compile the kernels that need more than AVX2 for AVX2 alone. See intrinsics.h.
find_path(SIMDE simde/x86/gfni.h REQUIRED)
target_compile_definitions(harness PRIVATE GFB_PORTABLE_KERNELS)

function(recompile patterns)
  list(TRANSFORM patterns PREPEND ${PROJECT_SOURCE_DIR}/simd/)
  file(GLOB sources ${patterns})
  set(options -mavx2 -mpclmul -Wno-psabi ${ARGN})
  set_source_files_properties(${sources} TARGET_DIRECTORY gfbatch_objects PROPERTIES COMPILE_OPTIONS "${options}")
endfunction()

set(through_simde -idirafter${SIMDE} -include${CMAKE_CURRENT_SOURCE_DIR}/intrinsics.h)
recompile(avx512bw/*.c)
recompile("avx512bw/plane_kernels.c;vpclmul/*.c" ${through_simde})
recompile("avx2gfni/*.c;avx512/*.c" ${through_simde} -DWITH_GFNI)
