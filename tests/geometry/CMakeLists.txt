covey_test(geometry SOURCES geometry_test.cc LINK covey_graph covey_test_support)
