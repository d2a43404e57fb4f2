add_library(workload OBJECT workload.c)
target_link_libraries(workload PUBLIC harness)
target_link_options(workload PUBLIC -Wl,--wrap=pthread_create,--wrap=gfb_threads_for)

add_library(pool OBJECT pool.c)
target_link_options(pool PUBLIC -Wl,--wrap=malloc,--wrap=calloc,--wrap=free -Wl,-z,now)

# Sanitizers keep copies of their own, on stacks of their own.
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_C_FLAGS MATCHES sanitize)
  include(CheckFunctionExists)
  check_function_exists(makecontext GFB_HAS_MAKECONTEXT)
  if(GFB_HAS_MAKECONTEXT)
    add_suite(residue ON ${backends} WITH workload pool LABEL secrets)
  else()
    message(NOTICE "This C library has no makecontext(), so the residue tests are left out")
  endif()
  add_suite(small_stack ON ${backends} WITH workload LABEL secrets)
endif()
if(NOT GFB_SLOW_TESTS)
  return()
endif()

if(CMAKE_CROSSCOMPILING)
  find_program(HOST_COMPILER cc REQUIRED)
  list(GET CMAKE_CROSSCOMPILING_EMULATOR 0 qemu)
  execute_process(COMMAND ${qemu} --version OUTPUT_VARIABLE banner)
  string(REGEX MATCH "version ([0-9]+)" banner "${banner}")
  set(plugin ${CMAKE_CURRENT_BINARY_DIR}/qemu_plugin.so)
  add_custom_command(OUTPUT ${plugin} DEPENDS tracer/qemu_plugin.c tracer/tracer.h
                     COMMAND ${HOST_COMPILER} -O2 -shared -fPIC -DQEMU_MAJOR=${CMAKE_MATCH_1} -o ${plugin}
                             ${CMAKE_CURRENT_SOURCE_DIR}/tracer/qemu_plugin.c)
  add_suite(traces ON ${backends} WITH workload pool LABEL secrets THROUGH -plugin ${plugin})
  target_sources(test_traces PRIVATE tracer/qemu_guest.c ${plugin})
  return()
endif()

find_program(VALGRIND valgrind REQUIRED)
add_suite(undefined ON scalar avx2 WITH workload LABEL secrets THROUGH ${VALGRIND} -q --error-limit=no)
target_link_options(test_undefined PRIVATE -Wl,--wrap=gfb_reveal)
if(GFB_X86)
  find_library(ZYDIS Zydis REQUIRED)
  # Each repeat of a string instruction would be a step of its own.
  set(no_strings glibc.cpu.x86_rep_stosb_threshold=0x7fffffff:glibc.cpu.x86_rep_movsb_threshold=0x7fffffff)
  add_suite(traces ON avx2vpclmul avx512bw avx2gfni avx512 WITH workload pool NEEDS ZYDIS LABEL secrets
            THROUGH ${CMAKE_COMMAND} -E env GLIBC_TUNABLES=${no_strings})
  target_sources(test_traces PRIVATE tracer/single_step.c)
endif()
