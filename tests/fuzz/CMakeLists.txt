# Always compiled, so that it keeps up with the readers; linked only for tests/fuzz/run.sh.
add_library(readers_fuzz_target OBJECT readers_fuzz.cc)
target_link_libraries(readers_fuzz_target PUBLIC covey_io)

if(COVEY_FUZZ)
  add_executable(readers_fuzz)
  target_link_libraries(readers_fuzz PRIVATE readers_fuzz_target)
  target_link_options(readers_fuzz PRIVATE -fsanitize=fuzzer)
endif()
