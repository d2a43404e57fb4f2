# Run with -P: writes OUTPUT, a C file that holds the PTX file INPUT, if any, as gfb_ptx_<NAME>.
# The PTX is marked with the oldest VERSION that it needs, so that older drivers take it too.
set(bytes "")
if(INPUT)
  file(READ ${INPUT} text)
  string(REGEX REPLACE "[ \t]*//[^\n]*" "" text "${text}")
  # A hint that only PTX 8.3 knows.
  string(REGEX REPLACE "[ \t]*\\.pragma \"used_bytes_mask[^\n]*" "" text "${text}")
  string(REGEX REPLACE "\n\n+" "\n" text "${text}")
  string(REGEX REPLACE "\\.version [0-9.]+" ".version ${VERSION}" text "${text}")
  get_filename_component(folder ${OUTPUT} DIRECTORY)
  file(WRITE ${folder}/${NAME}.ptx "${text}")
  file(READ ${folder}/${NAME}.ptx bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
endif()
file(WRITE ${OUTPUT} "const char gfb_ptx_${NAME}[] = {${bytes}0};\n")
