covey_test(io SOURCES files_test.cc g2o_test.cc LINK covey_io covey_test_support)
