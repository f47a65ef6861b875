covey_library(agent
  SOURCES coarse.cc local_graph.cc methods.cc options.cc radio.cc solve.cc stage.cc
          asapp/asapp.cc asapp/contacts.cc asapp/gossip.cc
          certificate/certify.cc certificate/curvature.cc certificate/geodesic.cc
          certificate/power.cc
          linear/clusters.cc linear/laplacian.cc linear/reduction.cc linear/summary.cc
          linear/team_solver.cc
          newton/full_noise_problem.cc newton/lbfgs.cc newton/lifted_problem.cc newton/minimiser.cc
          newton/newton.cc newton/pose_problem.cc
          peer/exchange.cc peer/flood.cc peer/gauss_seidel.cc peer/team_components.cc
          peer/team_map.cc
          rbcd/block.cc rbcd/rbcd.cc
          relaxation/escape.cc relaxation/lifted.cc relaxation/quadratic.cc relaxation/rounding.cc
          relaxation/staircase.cc relaxation/verdict.cc
          robust/doubt.cc robust/graduation.cc robust/kept_edges.cc robust/reject.cc
          rotations/cycle.cc rotations/eigenvectors.cc rotations/primal_dual.cc rotations/rs_ps.cc
          rotations/two_stage.cc
          start/align.cc start/chordal.cc start/consensus.cc start/frame_fit.cc start/greeting.cc
          start/meet.cc start/pieces.cc start/resume.cc start/rotation_problem.cc start/start.cc
          start/sweep_translations.cc start/translations.cc start/world.cc
  PUBLIC covey_graph covey_team
  PRIVATE covey_linalg covey_wire Boost::headers)
