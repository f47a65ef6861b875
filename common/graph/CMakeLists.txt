covey_library(graph
  SOURCES components.cc cost.cc cost_model.cc cycle.cc full_noise.cc gauge.cc generate.cc
          information.cc ownership.cc partition.cc pose_graph.cc random.cc routes.cc
          shortest_paths.cc spanning_tree.cc trajectory_error.cc
  PUBLIC covey_base covey_geometry
  PRIVATE Boost::headers)
