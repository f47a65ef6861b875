covey_library(agent
  SOURCES local_graph.cc options.cc radio.cc solve.cc
          certificate/certify.cc certificate/dual.cc
          linear/clusters.cc linear/corrections.cc linear/reduction.cc linear/summary.cc
          linear/team_solver.cc
          newton/lbfgs.cc newton/minimiser.cc newton/newton.cc newton/pose_problem.cc
          start/chordal.cc start/greeting.cc start/meet.cc start/pieces.cc
          start/rotation_problem.cc start/start.cc start/translations.cc
  PUBLIC covey_graph covey_team
  PRIVATE covey_linalg covey_wire)
