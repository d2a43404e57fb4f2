# The library. Its objects are a target of their own, so that tests can reach inside.
file(GLOB portable_sources CONFIGURE_DEPENDS core/*/*.c data/*.c simd/*.c)
add_library(gfbatch_objects OBJECT ${portable_sources})
target_include_directories(gfbatch_objects PUBLIC core/include core simd)
target_link_libraries(gfbatch_objects PUBLIC Threads::Threads)
set_target_properties(gfbatch_objects PROPERTIES POSITION_INDEPENDENT_CODE ON
                                                 C_VISIBILITY_PRESET hidden)
# Kernels ask for full unrolling even where a count is constant in only some of their callers.
target_compile_options(gfbatch_objects PRIVATE $<$<C_COMPILER_ID:Clang,AppleClang>:-Wno-pass-failed>)
# Vectors pass only between static functions, so no ABI is at stake.
target_compile_options(gfbatch_objects PRIVATE $<$<C_COMPILER_ID:GNU>:-Wno-psabi>)
if(CMAKE_C_FLAGS MATCHES "-fsanitize|--coverage")
  target_compile_definitions(gfbatch_objects PUBLIC GFB_UNSPECIALISED)
else()
  # Wiping and the bounds on the stack rest on inlining, so even a Debug build is optimised.
  target_compile_options(gfbatch_objects PRIVATE $<IF:$<CONFIG:MinSizeRel>,-Os,$<IF:$<CONFIG:RelWithDebInfo>,-O2,-O3>>)
endif()
set_target_properties(gfbatch_objects PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)

# A large frame then touches each of its pages in turn, and cannot jump a guard page.
include(CheckCCompilerFlag)
foreach(flag -fstack-clash-protection --param=stack-clash-protection-guard-size=12)
  string(MAKE_C_IDENTIFIER "GFB_HAS${flag}" known)
  check_c_compiler_flag("-Werror ${flag}" ${known})
  target_compile_options(gfbatch_objects PRIVATE $<$<BOOL:${${known}}>:${flag}>)
endforeach()
if(APPLE AND NOT GFB_HAS_fstack_clash_protection)
  target_compile_options(gfbatch_objects PRIVATE -fstack-check)
elseif(NOT GFB_HAS_fstack_clash_protection)
  message(NOTICE "This compiler cannot probe the stack, so a call that overflows it may jump the guard page")
endif()

# A function then writes nothing below the stack pointer, so support/stack.h can wipe exactly.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  target_compile_options(gfbatch_objects PRIVATE -mno-red-zone)
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64|aarch64|arm64)$")
  target_compile_definitions(gfbatch_objects PRIVATE GFB_NO_RED_ZONE)
endif()

# Only the files in simd/<folder> are compiled for that instruction set.
function(add_kernels folder)
  file(GLOB sources CONFIGURE_DEPENDS simd/${folder}/*.c)
  target_sources(gfbatch_objects PRIVATE ${sources})
  # Left to themselves, clang turns strided loads into slow gathers, and gcc turns runs of loads
  # into copies through the stack.
  set(options ${ARGN} $<$<C_COMPILER_ID:Clang,AppleClang>:-fno-vectorize>
              $<$<C_COMPILER_ID:GNU>:-fno-tree-loop-distribute-patterns>)
  set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "${options}")
endfunction()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  set(GFB_X86 ON)
  target_compile_definitions(gfbatch_objects PUBLIC GFB_X86_KERNELS)
  set(avx2 -mavx2 -mpclmul)
  set(avx512 ${avx2} -mavx512f -mavx512bw -mavx512dq -mavx512vl)
  add_kernels(x86)
  add_kernels(avx2 ${avx2} -mno-gfni)
  add_kernels(avx512bw ${avx512} -mno-gfni)
  add_kernels(vpclmul ${avx2} -mvpclmulqdq -mno-gfni)
  add_kernels(avx2gfni ${avx2} -mgfni)
  add_kernels(avx512 ${avx512} -mavx512vbmi -mgfni -mvpclmulqdq)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  set(GFB_NEON ON)
  target_compile_definitions(gfbatch_objects PUBLIC GFB_NEON_KERNELS)
  # Every Apple CPU has these instructions.
  add_kernels(neon $<$<NOT:$<PLATFORM_ID:Darwin>>:-march=armv8-a+crypto> -fno-strict-aliasing)
endif()

# gfbatch::gfbatch follows BUILD_SHARED_LIBS, and gfbatch::static is always an archive.
function(add_linkable name kind)
  add_library(${name} ${kind} $<TARGET_OBJECTS:gfbatch_objects>)
  target_include_directories(${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/include>
                                            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${name} PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
  set_target_properties(${name} PROPERTIES OUTPUT_NAME gfbatch LINKER_LANGUAGE C)
endfunction()

add_linkable(gfbatch "")
add_library(gfbatch::gfbatch ALIAS gfbatch)
if(BUILD_SHARED_LIBS)
  add_linkable(gfbatch_static STATIC)
  set_target_properties(gfbatch_static PROPERTIES EXPORT_NAME static)
  add_library(gfbatch::static ALIAS gfbatch_static)
else()
  add_library(gfbatch::static ALIAS gfbatch)
endif()
set_target_properties(gfbatch PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0
                                         PUBLIC_HEADER core/include/gfbatch.h)
