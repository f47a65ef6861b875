covey_library(test_relay SOURCES relay.cc PUBLIC covey_net)
covey_test(net SOURCES blackouts_test.cc curve_test.cc link_test.cc transport_test.cc
           LINK covey_test_relay PkgConfig::ZeroMQ)
