covey_library(team SOURCES stop.cc team.cc PUBLIC covey_net)
