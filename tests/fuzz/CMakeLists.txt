# Only the parsers report coverage: the rest would slow every test, and guide the search nowhere.
set(parsers core/field/spec.c core/field/modulus.c core/field/names.c core/support/text.c core/curve/equation.c)
list(TRANSFORM parsers PREPEND ${PROJECT_SOURCE_DIR}/)
set_source_files_properties(${parsers} TARGET_DIRECTORY gfbatch_objects PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
target_compile_options(gfbatch_io PRIVATE -fsanitize=fuzzer-no-link)

foreach(name spec text npy plan)
  add_executable(fuzz_${name} targets.c)
  target_compile_definitions(fuzz_${name} PRIVATE TARGET=fuzz_${name})
  target_link_libraries(fuzz_${name} gfbatch_io)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  set(corpus ${CMAKE_CURRENT_BINARY_DIR}/${name})
  file(MAKE_DIRECTORY ${corpus})
  add_test(NAME fuzz.${name} COMMAND fuzz_${name} -seed=1 -runs=20000 -max_total_time=25 -max_len=4096 -timeout=20
                                     -malloc_limit_mb=64 -verbosity=0 ${corpus} ${CMAKE_CURRENT_SOURCE_DIR}/seeds/${name})
  set_tests_properties(fuzz.${name} PROPERTIES LABELS fuzz)
endforeach()
