option(GFB_DOUBLE "Build the double of the CUDA driver, and the tests that need it" ON)
add_executable(test_cuda_kernels test_kernels.c $<TARGET_OBJECTS:gfbatch_objects>)
target_link_libraries(test_cuda_kernels harness)
if(NOT GFB_DOUBLE)
  add_test(NAME cuda.kernels COMMAND test_cuda_kernels cuda)
  return()
endif()

add_library(cuda_double SHARED double/ptx.cpp double/interpreter.cpp double/driver.cpp)
target_compile_features(cuda_double PRIVATE cxx_std_17)
target_compile_options(cuda_double PRIVATE -O2 -fno-sanitize=all) # it stands for code that is not ours
set(double_folder ${PROJECT_BINARY_DIR}/cuda-double)
set_target_properties(cuda_double PROPERTIES OUTPUT_NAME cuda SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY ${double_folder})

add_executable(print_kernels print_kernels.c $<TARGET_OBJECTS:gfbatch_objects>)
target_link_libraries(print_kernels gfbatch_objects)

add_executable(test_cuda_faults test_faults.c $<TARGET_OBJECTS:gfbatch_objects>)
target_link_libraries(test_cuda_faults harness)
add_dependencies(test_cuda_kernels cuda_double)
add_dependencies(test_cuda_faults cuda_double)

# with_gpu.sh puts the double in place only where there is no real GPU.
set(with_gpu ${CMAKE_CURRENT_SOURCE_DIR}/with_gpu.sh ${double_folder})

add_test(NAME cuda.kernels COMMAND ${with_gpu} $<TARGET_FILE:test_cuda_kernels> cuda)
add_test(NAME cuda.faults COMMAND ${CMAKE_COMMAND} -E env LD_LIBRARY_PATH=${double_folder} $<TARGET_FILE:test_cuda_faults> cuda)
set_tests_properties(cuda.kernels cuda.faults PROPERTIES LABELS cuda TIMEOUT 1500)
add_python_suite(cuda.toolchain ${CMAKE_CURRENT_SOURCE_DIR} LABEL cuda ENVIRONMENT GFBATCH_NVCC=${GFB_NVCC})
