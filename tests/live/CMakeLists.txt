covey_test(live SOURCES feeds_test.cc logbook_test.cc
           LINK covey_deploy covey_io covey_test_support)
