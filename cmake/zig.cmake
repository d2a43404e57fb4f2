# A toolchain for cross-compiling with PyPI's ziglang:
#   cmake --toolchain cmake/zig.cmake -DZIG_PYTHON=python3 -DZIG_TARGET=aarch64-macos
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES ZIG_PYTHON ZIG_TARGET)
string(REGEX MATCH "^[^-]+" CMAKE_SYSTEM_PROCESSOR ${ZIG_TARGET})
set(CMAKE_SYSTEM_NAME Linux)
if(ZIG_TARGET MATCHES macos)
  set(CMAKE_SYSTEM_NAME Darwin)
  set(CMAKE_INSTALL_NAME_TOOL true) # nothing is run or moved afterwards
  set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)
endif()
execute_process(COMMAND ${ZIG_PYTHON} -c "import ziglang; print(ziglang.__path__[0], end='')" OUTPUT_VARIABLE folder)
set(CMAKE_C_COMPILER ${folder}/zig cc -target ${ZIG_TARGET})
set(CMAKE_C_ARCHIVE_CREATE "${folder}/zig ar rcs <TARGET> <OBJECTS>")
set(CMAKE_C_ARCHIVE_FINISH "")
# The host's own libraries are for another system.
set(CMAKE_FIND_ROOT_PATH ${folder}/none)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
