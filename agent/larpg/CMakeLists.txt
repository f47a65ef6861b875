covey_library(agent_larpg SOURCES elimination.cc larpg.cc selected_inverse.cc
                          PUBLIC covey_larpg covey_linalg covey_team)
