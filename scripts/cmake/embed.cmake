# Writes embedded_files.c from the files under ROOT that embedded.list names. See sim/base/embedded.h.

file(READ embedded.list paths)
string(STRIP "${paths}" paths)
foreach(path IN LISTS paths)
  string(MAKE_C_IDENTIFIER ${path} symbol)
  file(READ ${ROOT}/${path} hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND arrays "static const unsigned char ${symbol}[] = {${bytes}0};\n")
  string(APPEND rows "{\"${path}\", (const char *)${symbol}, sizeof ${symbol} - 1},\n")
endforeach()
file(WRITE embedded_files.c "#include \"base/embedded.h\"\n${arrays}const EmbeddedFile embedded_files[] = {\n${rows}{0}};\n")
