covey_test(io SOURCES dialects_test.cc files_test.cc g2o_test.cc team_input_test.cc
           LINK covey_io covey_test_support ZLIB::ZLIB)
