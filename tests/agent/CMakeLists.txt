covey_test(agent
  SOURCES certificate_test.cc coarse_test.cc dense.cc faults_test.cc linear_test.cc newton_test.cc
          peer_test.cc relaxation_test.cc rig.cc robust_test.cc rotations_test.cc
          solve_test.cc world_test.cc
  LINK covey_agent covey_deploy covey_server)
