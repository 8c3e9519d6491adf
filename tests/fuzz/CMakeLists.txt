# The targets are only linked under scripts/fuzz, but they are always declared, so that the linters know their flags.
add_library(fuzz OBJECT EXCLUDE_FROM_ALL fuzz.c session.c)
target_include_directories(fuzz PUBLIC ..)
target_link_libraries(fuzz PUBLIC busbar_core)

add_custom_target(fuzzers)
file(GLOB targets CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} target_*.c)
foreach(source IN LISTS targets)
  string(REGEX REPLACE "target_(.*)\\.c" "fuzz-\\1" name ${source})
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${name} PRIVATE fuzz)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers ${name})
endforeach()
