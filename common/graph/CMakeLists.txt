covey_library(graph
  SOURCES coarsen.cc components.cc copies.cc cost.cc cost_terms.cc cycle.cc diagnosis.cc
          full_noise.cc gauge.cc generate.cc information.cc join.cc ownership.cc partition.cc
          pose_graph.cc random.cc routes.cc shortest_paths.cc spanning_tree.cc subgraph.cc
          trajectory_error.cc weights.cc
  PUBLIC covey_base covey_geometry
  PRIVATE Boost::headers METIS)
