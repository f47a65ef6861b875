covey_library(graph SOURCES ownership.cc pose_graph.cc PUBLIC covey_base covey_geometry)
