covey_test(deploy SOURCES plan_test.cc run_test.cc LINK covey_deploy covey_test_support)
