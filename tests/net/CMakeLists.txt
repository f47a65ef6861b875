covey_library(test_relay SOURCES relay.cc PUBLIC covey_net)
