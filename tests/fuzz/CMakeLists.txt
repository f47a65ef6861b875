covey_library(test_replay SOURCES live_messages.cc replay.cc PRIVATE covey_runtime spdlog::spdlog)
covey_library(test_datagram_replay SOURCES datagrams.cc PRIVATE covey_test_datagrams)
covey_test(messages SOURCES messages_test.cc LINK covey_test_datagram_replay covey_test_replay)

# A fuzzer is always compiled, so that it keeps up with the product, and linked only for
# tests/fuzz/run.sh.
function(covey_fuzzer name library)
  add_library(${name}_target OBJECT ${name}.cc)
  target_link_libraries(${name}_target PUBLIC ${library})
  if(COVEY_FUZZ)
    add_executable(${name})
    target_link_libraries(${name} PRIVATE ${name}_target)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  endif()
endfunction()

covey_fuzzer(readers_fuzz "covey_io;covey_test_replay")
covey_fuzzer(messages_fuzz covey_test_replay)
covey_fuzzer(datagrams_fuzz covey_test_datagram_replay)
