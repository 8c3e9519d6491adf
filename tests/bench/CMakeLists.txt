# The master and the peers of scripts/bench. None of them shares code with busbar.
pkg_check_modules(MODBUS IMPORTED_TARGET libmodbus)
if(NOT MODBUS_FOUND)
  return()
endif()

add_executable(bench-master EXCLUDE_FROM_ALL master.c)
add_executable(bench-peer EXCLUDE_FROM_ALL peer.c)
target_link_libraries(bench-peer PRIVATE PkgConfig::MODBUS)
add_custom_target(benchmarks DEPENDS busbar bench-master bench-peer)
