covey_library(test_replay SOURCES live_messages.cc replay.cc PRIVATE covey_runtime spdlog::spdlog)
covey_test(messages SOURCES messages_test.cc LINK covey_test_replay)

# Always compiled, so that they keep up with the product; linked only for tests/fuzz/run.sh.
foreach(fuzzer IN ITEMS readers_fuzz messages_fuzz)
  add_library(${fuzzer}_target OBJECT ${fuzzer}.cc)
  target_link_libraries(${fuzzer}_target PUBLIC covey_io)
  if(COVEY_FUZZ)
    add_executable(${fuzzer})
    target_link_libraries(${fuzzer} PRIVATE ${fuzzer}_target covey_test_replay)
    target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
  endif()
endforeach()
