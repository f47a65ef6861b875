covey_test(live SOURCES feeds_test.cc measurement_store_test.cc
           LINK covey_runtime covey_io covey_test_support)
