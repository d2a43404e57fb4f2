# The CUDA back end. Its host side is plain C and is always built; nvcc only makes the PTX.
if(GFB_CUDA AND NOT CMAKE_CROSSCOMPILING)
  find_program(GFB_NVCC nvcc HINTS $ENV{CUDA_HOME}/bin $ENV{CUDA_PATH}/bin PATHS /usr/local/cuda/bin)
  if(GFB_NVCC)
    set(GFB_HAS_PTX ON)
  else()
    message(NOTICE "nvcc was not found, so the CUDA kernels are left out")
  endif()
endif()

file(GLOB host_sources CONFIGURE_DEPENDS cuda/*.c)
file(GLOB kernel_headers CONFIGURE_DEPENDS cuda/kernels/*.h cuda/kernels/*.cuh)
target_sources(gfbatch_objects PRIVATE ${host_sources})
target_include_directories(gfbatch_objects PUBLIC cuda)
target_link_libraries(gfbatch_objects PUBLIC ${CMAKE_DL_LIBS})

set(ptx_folder ${PROJECT_BINARY_DIR}/ptx)
file(MAKE_DIRECTORY ${ptx_folder})
function(add_ptx name file architecture version)
  set(source ${PROJECT_SOURCE_DIR}/cuda/kernels/${file}.cu)
  set(script ${PROJECT_SOURCE_DIR}/cmake/embed_ptx.cmake)
  if(GFB_HAS_PTX)
    set(ptx ${ptx_folder}/${name}.nvcc.ptx)
    add_custom_command(OUTPUT ${ptx} DEPENDS ${source} ${kernel_headers} VERBATIM
                       COMMAND ${GFB_NVCC} -std=c++17 -arch=compute_${architecture} ${ARGN} -ptx ${source} -o ${ptx})
  endif()
  add_custom_command(OUTPUT ${ptx_folder}/${name}.c DEPENDS ${ptx} ${script} VERBATIM
                     COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DVERSION=${version} -DINPUT=${ptx}
                             -DOUTPUT=${ptx_folder}/${name}.c -P ${script})
  target_sources(gfbatch_objects PRIVATE ${ptx_folder}/${name}.c)
endfunction()

foreach(name basics plans direct bytes lanes)
  add_ptx(${name} ${name} 75 6.3)
endforeach()
add_ptx(tensor_b1 tensor 80 7.1 -DONE_BIT_MMA)
add_ptx(tensor_u8 tensor 80 7.0)
