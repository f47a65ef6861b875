covey_test(runtime SOURCES invariance_test.cc keys_test.cc network_profile_test.cc plan_test.cc
                          reconcile_test.cc run_test.cc
           LINK covey_runtime covey_io covey_test_support covey_wire)
