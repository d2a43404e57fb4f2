add_library(workload OBJECT workload.c)
target_link_libraries(workload PUBLIC harness)

add_library(pool OBJECT pool.c)
target_link_options(pool PUBLIC -Wl,--wrap=malloc,--wrap=calloc,--wrap=free -Wl,-z,now)

# Sanitizers keep copies of their own, on stacks of their own.
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_C_FLAGS MATCHES sanitize)
  add_suite(residue ON ${backends} WITH workload pool LABEL secrets)
endif()
if(NOT GFB_SLOW_TESTS)
  return()
endif()

find_program(VALGRIND valgrind REQUIRED)
add_suite(undefined ON scalar avx2 WITH workload LABEL secrets THROUGH ${VALGRIND} -q --error-limit=no)
if(GFB_X86)
  find_library(ZYDIS Zydis REQUIRED)
  # Each repeat of a string instruction would be a step of its own.
  set(no_strings glibc.cpu.x86_rep_stosb_threshold=0x7fffffff:glibc.cpu.x86_rep_movsb_threshold=0x7fffffff)
  add_suite(traces ON avx2vpclmul avx512bw avx2gfni avx512 WITH workload pool NEEDS ZYDIS LABEL secrets
            THROUGH ${CMAKE_COMMAND} -E env GLIBC_TUNABLES=${no_strings})
  
endif()
