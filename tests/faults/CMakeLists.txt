covey_test(faults SOURCES checkpoint_test.cc live_test.cc profiles_test.cc scheduler.cc
                          schedules_test.cc simulation.cc
           LINK covey_runtime covey_io covey_test_support spdlog::spdlog)
