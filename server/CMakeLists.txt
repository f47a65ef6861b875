covey_library(server
  SOURCES alignment.cc hub.cc linear_service.cc separator_graph.cc separator_system.cc
  PUBLIC covey_team
  PRIVATE covey_graph covey_linalg covey_wire)
