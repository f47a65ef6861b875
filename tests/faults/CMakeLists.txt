covey_test(faults SOURCES checkpoint_test.cc crowd.cc endings_test.cc links_test.cc live_test.cc
                          profiles_test.cc scheduler.cc schedules_test.cc simulation.cc
                          starvation_test.cc
           LINK covey_runtime covey_io covey_test_support spdlog::spdlog)
