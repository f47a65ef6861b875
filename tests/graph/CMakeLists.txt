covey_test(graph SOURCES generate_test.cc graph_test.cc LINK covey_graph covey_test_support)
