covey_test(deploy SOURCES invariance_test.cc keys_test.cc network_profile_test.cc plan_test.cc
                          reconcile_test.cc run_test.cc
           LINK covey_deploy covey_io covey_reconcile covey_test_support covey_wire)
